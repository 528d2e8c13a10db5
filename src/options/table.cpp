// What can be asked of the options without knowing any of them.
#include "options/table.hpp"

#include <fmt/core.h>

#include <cmath>

#include "base/messages.hpp"
#include "options/values.hpp"

namespace mc::detail {

const char* first_set(const Options& options, Option::Group group) {
  const char* first = nullptr;
  for_each_option([&](const Option& option, auto member) {
    if (first == nullptr && option.group == group && is_set(option, options, member)) first = option.flag;
  });
  return first;
}

void check_ranges(const Options& options) {
  for_each_option([&](const Option& option, auto member) {
    const auto& field = field_of(options, member);
    if constexpr (requires { *field + 0.0; }) {
      if (!field) return;
      const auto value = static_cast<double>(*field);
      const auto& [least, most, example] = option.range;
      const auto refuse = [&](const std::string& wanted) {
        mc::refuse("{} must be {}, not {}.", option.flag, wanted, *field);
      };
      if (example != nullptr && !(value > 0 && std::isfinite(value)))
        refuse(fmt::format("a finite number above 0, such as {}", example));
      if (std::isfinite(least) && !(value >= least)) refuse(fmt::format("at least {:.0f}", least));
      if (value > most) refuse(fmt::format("at most {:.0f}", most));
    }
  });
}

template <class Enum>
std::string_view word_of(Enum value) {
  const auto index = static_cast<std::size_t>(value);
  return words_of(value)[index < words_of(value).size() ? index : 0];
}

}  // namespace mc::detail

std::string_view mc::name(Backend backend) { return detail::word_of(backend); }
std::string_view mc::name(Precision precision) { return detail::word_of(precision); }
std::string_view mc::name(Steps steps) { return detail::word_of(steps); }
std::string_view mc::name(Format format) { return detail::word_of(format); }
std::string_view mc::name(Swaps swaps) { return detail::word_of(swaps); }
std::string_view mc::name(Reparameterize reparameterize) { return detail::word_of(reparameterize); }
std::string_view mc::name(Algorithm algorithm) { return detail::word_of(algorithm); }
std::string_view mc::name(Tempering::Reference reference) { return detail::word_of(reference); }
std::string_view mc::name(Compile compile) { return detail::word_of(compile); }
std::string_view mc::name(Tempered tempered) { return detail::word_of(tempered); }
