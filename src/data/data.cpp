// The named arrays of a user's model, set in memory or read from Stan's JSON, R's dump format or a table.
#include <fmt/core.h>

#include <algorithm>
#include <functional>
#include <numeric>

#include <manychain/data.hpp>
#include <manychain/error.hpp>

#include "base/messages.hpp"
#include "data/doubts.hpp"
#include "data/json.hpp"
#include "data/nearest.hpp"
#include "data/r_dump.hpp"
#include "data/table_reader.hpp"
#include "data/unicode.hpp"

namespace mc {
namespace {

std::size_t element_count(const std::vector<std::size_t>& shape) {
  return std::accumulate(shape.begin(), shape.end(), std::size_t{1}, std::multiplies<>());
}

Data::Entry column_entry(const Table::Column& column) {
  Data::Entry entry{{column.values.size()}, column.values};
  if (column.kind == Table::Column::Kind::text) {
    for (double& code : entry.values) {
      code += 1;  // as Stan and R count
    }
  }
  return entry;
}

/// A lone word, as in a file of starting values, is a number gone wrong: its code could only be 1.
std::string problem_of(const Table& table, const Table::Column& column) {
  if (table.rows() > 1 || column.kind != Table::Column::Kind::text) return column.problem;
  return fmt::format("Column {} has {} in {}. Write a plain number there.", detail::in_quotes(column.name),
                     detail::in_quotes(column.levels.front()), table.locate(0));
}

}  // namespace

Data& Data::set(const std::string& name, double value) { return store(name, {{}, {value}}); }

Data& Data::set(const std::string& name, std::vector<double> values, std::vector<std::size_t> shape) {
  if (shape.empty()) shape.push_back(values.size());
  if (element_count(shape) != values.size()) {
    refuse("{} has {} values, but its shape needs {}.", detail::in_quotes(name), values.size(),
           element_count(shape));
  }
  return store(name, {std::move(shape), std::move(values)});
}

Data& Data::set_on_device(const std::string& name, const double* values, std::vector<std::size_t> shape) {
  return store(name, {std::move(shape), {}, values, nullptr});
}

Data& Data::set_on_device(const std::string& name, const float* values, std::vector<std::size_t> shape) {
  return store(name, {std::move(shape), {}, nullptr, values});
}

Data& Data::store(const std::string& name, Entry entry) {
  if (entry.values.empty() && entry.device_doubles == nullptr && entry.device_floats == nullptr &&
      element_count(entry.shape) > 0) {
    refuse("The device pointer of {} is null.", detail::in_quotes(name));
  }
  is_table_ = is_table_ && entry.shape.empty();
  slots_[name] = {std::move(entry), {}};
  return *this;
}

const Data::Slot* Data::find(std::string_view name) const {
  if (const auto exact = slots_.find(name); exact != slots_.end()) return &exact->second;
  const Slot* match = nullptr;
  for (const auto& [candidate, slot] : slots_) {
    if (ignores_case_ && detail::same_name(candidate, name)) {
      if (match != nullptr) return nullptr;
      match = &slot;
    }
  }
  return match;
}

bool Data::contains(std::string_view name) const { return find(name) != nullptr; }

const Data::Entry& Data::at(std::string_view name) const {
  const Slot* slot = find(name);
  if (slot == nullptr) {
    // A title that passes for the header leaves the names among the numbers.
    const bool is_spoilt = is_table_ && std::ranges::any_of(slots_, [](const auto& other) {
                             return !other.second.problem.empty();
                           });
    refuse(
        "There is no {} in {}.{}{}{}", detail::in_quotes(name), source_.empty() ? "the data" : source_,
        slots_.empty() ? " Give a data file that holds it." : detail::did_you_mean(name, names()),
        is_spoilt ? " If a title was taken for the header, name the header's line with --header-line." : "",
        advice_);
  }
  if (!slot->problem.empty()) throw InputError(slot->problem + advice_);
  return slot->entry;
}

std::vector<std::string> Data::names() const {
  std::vector<std::string> all;
  all.reserve(slots_.size());
  for (const auto& slot : slots_) all.push_back(slot.first);
  return all;
}

Data read_data(const std::filesystem::path& file, const TableFormat& format) {
  detail::Text text = detail::read_text(file, format.encoding);
  Data data;
  data.source_ = text.source;
  if (detail::looks_like_json(text.content)) {
    if (const auto conversion = detail::conversion_to_csv(text); conversion && conversion->is_table) {
      data.advice_ = fmt::format(" {} is a table in JSON, which is not Stan's format. {}", text.source,
                                 conversion->advice);
      // An object may still have arrays that the model can read.
      if (!conversion->is_one_object) throw InputError(data.advice_.substr(1));
    }
    for (auto& [name, member] : detail::parse_stan_json(text))
      data.slots_[name] = {std::move(member.entry), std::move(member.problem)};
    data.notices_ = std::move(text.notices);
    return data;
  }
  if (detail::looks_like_r_dump(text.content)) {
    for (auto& [name, member] : detail::parse_r_dump(text))
      data.slots_[name] = {std::move(member.entry), std::move(member.problem)};
    data.notices_ = std::move(text.notices);
    return data;
  }
  const Table table = detail::TableReader::read(std::move(text), format);
  data.ignores_case_ = data.is_table_ = true;
  data.notices_ = table.notices();
  for (const Table::Column& column : table.columns()) {
    if (column.holds_row_names) continue;
    for (std::string& doubt : detail::doubts_about_levels(column.levels, column.name))
      data.notices_.push_back(std::move(doubt));
    const auto [slot, added] = data.slots_.insert(
        {column.name,
         {column_entry(column), problem_of(table, column), column.kind, column.levels, column.text}});
    if (!added) {
      slot->second.problem = fmt::format("More than one column of {} is called {}. Rename all but one.",
                                         data.source_, detail::in_quotes(column.name));
    }
  }
  return data;
}

}  // namespace mc
