// The builder's reading of numbers, columns and matrices.
#include <fmt/format.h>

#include "data/doubts.hpp"
#include "frontends/cpp/datum.hpp"

namespace mc {
namespace detail {

namespace {

/// A text column gives the numbers of its levels, which nobody expects of dates or amounts.
void note_measurements(ModelPlan& plan, const std::string& name) {
  if (const auto found = describe_measurements(plan.source_of(name).levels, name)) {
    note_once(plan.notices, *found +
                                ", and the model gets only their places in alphabetical order: 1, 2 and so "
                                "on. To use their values, write them as plain numbers.");
  }
}

Datum read_vector(ModelPlan& plan, const std::string& name) {
  Datum datum = read_rank(plan, name, 1);
  note_measurements(plan, name);
  return datum;
}

}  // namespace
}  // namespace detail

Interpolation::Interpolation(const Column& x, const Column& y) : x_(x), y_(y) {
  if (x.size() < 2 || y.size() != x.size()) {
    refuse("an interpolation needs two points or more, and as many of '{}' ({}) as of '{}' ({}).", y.name,
           y.size(), x.name, x.size());
  }
  for (int k = 1; k < x.size(); ++k) {
    if (x.data()[k] > x.data()[k - 1]) continue;
    refuse("to interpolate, '{}' must rise, but its element {} is {} and follows {}. Sort the table.", x.name,
           k + 1, x.data()[k], x.data()[k - 1]);
  }
}

bool Builder::has(const std::string& name) const { return plan_->data.contains(name); }

Number Builder::number(const std::string& name) { return detail::read_rank(*plan_, name, 0).values()[0]; }

int Builder::integer(const std::string& name) {
  const detail::Datum datum = detail::read_rank(*plan_, name, 0);
  datum.require_whole(-detail::largest_int, detail::largest_int);
  return static_cast<int>(datum.values()[0]);
}

Column Builder::column(const std::string& name) { return detail::read_vector(*plan_, name).place(); }

Column Builder::column(const std::string& name, int size) {
  const detail::Datum datum(*plan_, name);
  datum.require_shape({size});
  detail::note_measurements(*plan_, name);
  return datum.place();
}

Column Builder::column(const std::string& name, std::vector<double> values) {
  return detail::Datum::place_column(*plan_, name, plan_->storage.hold(std::move(values)), std::nullopt);
}

Column Builder::counts(const std::string& name) {
  const detail::Datum datum = detail::read_vector(*plan_, name);
  datum.require_whole(0, detail::largest_int);
  return datum.place();
}

DataMatrix Builder::data_matrix(const std::string& name) {
  const detail::Datum datum = detail::read_rank(*plan_, name, 2);
  return {datum.place(), static_cast<int>(datum.shape()[0]),
          datum.values().empty() ? 0 : static_cast<int>(datum.shape()[1])};
}

DataMatrix Builder::data_matrix(const std::string& name, int rows, int columns) {
  const detail::Datum datum(*plan_, name);
  datum.require_shape({rows, columns});
  return {datum.place(), rows, columns};
}

DataMatrix Builder::columns(const std::vector<std::string>& names) {
  std::vector<double> values;
  int rows = 0;
  for (std::size_t index = 0; index < names.size(); ++index) {
    const detail::Datum datum = detail::read_vector(*plan_, names[index]);
    if (index == 0) rows = static_cast<int>(datum.values().size());
    datum.require_shape({rows});
    values.resize(rows * names.size());
    for (int row = 0; row < rows; ++row) values[row * names.size() + index] = datum.values()[row];
  }
  return {column(fmt::format("{}", fmt::join(names, ", ")), std::move(values)), rows,
          static_cast<int>(names.size())};
}

}  // namespace mc
