// Reads Stan's JSON as a stream of events, so that a large array costs only its doubles.
#include "data/json.hpp"

#include <fmt/core.h>

#include <limits>
#include <nlohmann/json.hpp>
#include <set>

#include <manychain/error.hpp>

#include "base/messages.hpp"
#include "base/words.hpp"
#include "data/limits.hpp"

namespace mc::detail {
namespace {

std::optional<double> non_finite(std::string_view word) {
  const double sign = word.starts_with('-') ? -1 : 1;
  word.remove_prefix(word.starts_with('-') || word.starts_with('+') ? 1 : 0);
  if (equal_ignoring_case(word, "inf") || equal_ignoring_case(word, "infinity"))
    return sign * std::numeric_limits<double>::infinity();
  if (equal_ignoring_case(word, "nan")) return std::numeric_limits<double>::quiet_NaN();
  return {};
}

class MemberCollector final : public nlohmann::json::json_sax_t {
 public:
  explicit MemberCollector(const std::string& source) : source_(source) {}

  std::set<std::string> tuples;  ///< the members that hold an object whose first key is "1"

  std::map<std::string, JsonMember> take() { return std::move(members_); }

  bool null() override {
    return add_other("a null",
                     "A model takes no missing values from JSON. Fill it in, or take that observation out of "
                     "every array; or give a CSV table, whose incomplete rows are dropped.");
  }
  bool boolean(bool value) override { return add(value ? 1 : 0); }
  bool number_integer(number_integer_t value) override { return add(static_cast<double>(value)); }
  bool number_unsigned(number_unsigned_t value) override { return add(static_cast<double>(value)); }
  bool number_float(number_float_t value, const string_t& /*text*/) override { return add(value); }
  bool binary(binary_t& /*bytes*/) override { return add_other("binary data"); }
  bool string(string_t& text) override {
    const std::optional<double> value = non_finite(text);
    return value ? add(*value)
                 : add_other("the text " + in_quotes(text),
                             "Write a number without quotes, and number categories from 1.");
  }

  bool start_object(std::size_t /*size*/) override {
    if (depth_ > 0) add_other("an object");
    is_at_first_key_ = true;
    return descend();
  }
  bool end_object() override { return ascend(); }

  bool key(string_t& text) override {
    if (std::exchange(is_at_first_key_, false) && depth_ > 1 && text == "1") tuples.insert(key_);
    if (depth_ == 1) {
      key_ = text;
      const auto [member, added] = members_.try_emplace(text);
      name_ = in_quotes(text);
      member_ = &member->second;
      lengths_.clear();
      if (!added) refuse("appears twice. Remove one");
      if (members_.size() > max_table_columns)
        refuse(fmt::format("is past the limit of {} names. Gather them in arrays", max_table_columns));
    }
    return true;
  }

  bool start_array(std::size_t /*size*/) override {
    if (depth_ == 0)
      throw InputError(source_ + " is a JSON array. Stan's format is one object, such as {\"y\": [1, 2]}.");
    if (is_usable()) {
      count_element();
      lengths_.push_back(0);
      if (lengths_.size() > member_->entry.shape.size()) {
        require_rectangular(member_->entry.values.empty());
        member_->entry.shape.push_back(unknown_length);
      }
    }
    return descend();
  }

  bool end_array() override {
    if (is_usable()) {
      std::size_t& length = member_->entry.shape[lengths_.size() - 1];
      require_rectangular(length == unknown_length || length == lengths_.back());
      length = lengths_.back();
      lengths_.pop_back();
    }
    return ascend();
  }

  bool parse_error(std::size_t /*offset*/, const std::string& /*token*/,
                   const nlohmann::json::exception& error) override {
    const std::string_view what = error.what();  // begins with a code in brackets
    mc::refuse("{} is not valid JSON: {}.", source_, what.substr(what.find("] ") + 2, 300));
  }

 private:
  static constexpr std::size_t unknown_length = std::numeric_limits<std::size_t>::max();

  bool is_usable() const { return member_ != nullptr && member_->problem.empty(); }

  bool add(double value) {
    if (is_usable()) {
      require_rectangular(lengths_.size() == member_->entry.shape.size());
      count_element();
      if (++numbers_ > max_table_cells)
        refuse(fmt::format("is past the limit of {} numbers", max_table_cells));
      member_->entry.values.push_back(value);
    }
    return true;
  }

  bool add_other(const std::string& what, std::string_view advice = "Give numbers, or arrays of them.") {
    if (is_usable()) {
      member_->problem =
          fmt::format("{} in {} holds {} where a number should be. {}", name_, source_, what, advice);
    }
    return true;
  }

  void count_element() {
    if (!lengths_.empty()) ++lengths_.back();
  }

  bool descend() {
    if (depth_++ > max_nesting)
      refuse(fmt::format("is nested more than {} deep, which is the limit", max_nesting));
    return true;
  }

  bool ascend() {
    --depth_;
    return true;
  }

  void require_rectangular(bool holds) const {
    if (!holds)
      refuse("is ragged. Give all its rows one length, or store it flat beside a vector of lengths");
  }

  [[noreturn]] void refuse(std::string_view fault) const {
    mc::refuse("{} in {} {}.", name_, source_, fault);
  }

  const std::string& source_;
  std::map<std::string, JsonMember> members_;
  JsonMember* member_ = nullptr;
  std::string key_, name_;
  bool is_at_first_key_ = false;
  std::vector<std::size_t> lengths_;  ///< so far, of the arrays that are open
  std::size_t depth_ = 0, numbers_ = 0;
};

/// That part of a tuple, or the array of those of an array of tuples. It is null where one lacks it.
nlohmann::json part_of(const nlohmann::json& whole, const std::string& key) {
  if (!whole.is_array()) return whole.contains(key) ? whole[key] : nlohmann::json();
  nlohmann::json parts = nlohmann::json::array();
  for (const nlohmann::json& element : whole) parts.push_back(part_of(element, key));
  return parts;
}

/// Adds x.1, x.2 and so on for a tuple x.
void add_parts(const std::string& name, const nlohmann::json& whole, const std::string& source,
               std::map<std::string, JsonMember>& members) {
  constexpr std::size_t most_parts = 100;  // more are a table's column
  const nlohmann::json* first = &whole;
  while (first->is_array() && !first->empty()) first = &first->front();
  for (std::size_t k = 1;
       first->is_object() && first->size() <= most_parts && first->contains(std::to_string(k)); ++k) {
    const std::string own = fmt::format("{}.{}", name, k);
    const nlohmann::json part = part_of(whole, std::to_string(k));
    try {
      MemberCollector collector(source);
      nlohmann::json::sax_parse(nlohmann::json({{own, part}}).dump(), &collector);
      members.merge(collector.take());
    } catch (const InputError& error) {
      members[own].problem = error.what();
    }
    add_parts(own, part, source, members);
  }
}

}  // namespace

std::string quote_non_finite(std::string_view content) {
  std::string quoted;
  quoted.reserve(content.size());
  for (std::size_t start = 0, end = 0; start < content.size(); start = end) {
    end = start + 1;
    if (content[start] == '"') {
      while (end < content.size() && content[end] != '"') end += content[end] == '\\' ? 2 : 1;
      ++end;
    } else if (content.substr(start).starts_with("//")) {
      end = content.find('\n', start);
    } else if (content.substr(start).starts_with("/*")) {
      end = std::min(content.find("*/", start + 2), content.size()) + 2;
    } else if (std::string_view("+-IiNn").find(content[start]) != std::string_view::npos) {
      end = content.find_first_not_of("AFINTYafinty", end);
    }
    const std::string_view token = content.substr(start, end - start);
    const std::string_view quote = token.size() > 2 && non_finite(token) ? "\"" : "";
    quoted.append(quote).append(token).append(quote);
  }
  return quoted;
}

std::string_view after_comments(std::string_view content) {
  const auto skip_space = [&] {
    content.remove_prefix(std::min(content.find_first_not_of(" \t\n"), content.size()));
  };
  for (skip_space(); content.starts_with("//") || content.starts_with("/*"); skip_space()) {
    const std::string_view closing = content.starts_with("//") ? "\n" : "*/";
    const std::size_t end = content.find(closing, 2);
    content.remove_prefix(end == std::string_view::npos ? content.size() : end + closing.size());
  }
  return content;
}

bool looks_like_json(std::string_view content) {
  content = after_comments(content);
  // A header may begin with a unit in brackets, but then a letter follows.
  return content.starts_with('{') ||
         (content.starts_with('[') && content.find_first_of("{[]\"-0123456789 \n", 1) == 1);
}

std::map<std::string, JsonMember> parse_stan_json(const Text& text) {
  MemberCollector collector(text.source);
  const std::string quoted = quote_non_finite(text.content);
  nlohmann::json::sax_parse(quoted, &collector, nlohmann::json::input_format_t::json,
                            /*strict=*/true, /*ignore_comments=*/true);
  std::map<std::string, JsonMember> members = collector.take();
  if (collector.tuples.empty()) return members;
  const auto is_kept = [&](int depth, nlohmann::json::parse_event_t event, const nlohmann::json& key) {
    return depth != 1 || event != nlohmann::json::parse_event_t::key ||
           collector.tuples.contains(key.get<std::string>());
  };
  const nlohmann::json tuples = nlohmann::json::parse(quoted, is_kept, true, /*ignore_comments=*/true);
  for (const std::string& name : collector.tuples) add_parts(name, tuples.at(name), text.source, members);
  return members;
}

}  // namespace mc::detail
