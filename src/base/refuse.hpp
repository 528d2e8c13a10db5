// How the library turns bad input away.
#pragma once

#include <fmt/core.h>

#include <utility>

#include <manychain/error.hpp>

namespace mc {

/// Throws InputError. The message names the cause and the way out.
template <class... Values>
[[noreturn]] void refuse(fmt::format_string<Values...> message, Values&&... values) {
  throw InputError(fmt::format(message, std::forward<Values>(values)...));
}

}  // namespace mc
