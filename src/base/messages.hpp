// The three things that the library says to its user. Each message names the cause and the way out.
#pragma once

#include <fmt/core.h>

#include <string>
#include <utility>
#include <vector>

#include <manychain/error.hpp>

namespace mc {

template <class... Values>
[[noreturn]] void refuse(fmt::format_string<Values...> message, Values&&... values) {
  throw InputError(fmt::format(message, std::forward<Values>(values)...));
}

template <class... Values>
[[noreturn]] void fail_run(fmt::format_string<Values...> message, Values&&... values) {
  throw RunError(fmt::format(message, std::forward<Values>(values)...));
}

/// Adds to a list of notices or of warnings.
template <class... Values>
void add_to(std::vector<std::string>& list, fmt::format_string<Values...> message, Values&&... values) {
  list.push_back(fmt::format(message, std::forward<Values>(values)...));
}

}  // namespace mc
