// The instructions that the library's CPU kernels are compiled for.
#pragma once

#include <string_view>

namespace mc::detail {

struct Instructions {
  std::string_view vectors;  ///< such as "AVX2"
  std::string_view march;    ///< as the compilers' -march names them
  int bytes;                 ///< of a vector
};

/// Of the copy of the library that the loader chose for this processor.
Instructions kernel_instructions();

}  // namespace mc::detail
