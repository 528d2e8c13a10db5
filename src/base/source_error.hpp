// A fault in a model's source, in either language.
#pragma once

#include <manychain/error.hpp>

namespace mc::detail {

/// Its text starts with the user's file:line.
struct CompileError : InputError {
  using InputError::InputError;
};

}  // namespace mc::detail
