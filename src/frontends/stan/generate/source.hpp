// A Stan program's routines as one C++ struct, which g++, clang, nvcc and NVRTC all compile. No text of the
// user's is in it.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include <manychain/kernels/core/split.hpp>

#include "frontends/stan/forms/shared_loops.hpp"

namespace mc::detail::stan {

/// What a GPU has beside a thread for each chain.
struct GpuForms {
  SplitShape split{};
  std::vector<SharedLoops> shared{};  ///< of the value, the gradient and the report
  int chunks = 0;
  std::optional<Routine> of_a_chunk{};
};

class GeneratedSource {
 public:
  /// It points into both.
  explicit GeneratedSource(const Routines& routines, const GpuForms& forms = {});

  /// Among the data of its kind.
  long offset_of(const Memory& array);

  /// It defines the Target mc::detail::StanTarget, whose bytes are a GeneratedData.
  std::string text;
  /// The arrays that that points to, in order.
  std::vector<const Memory*> data;
  /// Of what a thread keeps on its stack: arrays of data alone that no table could hold.
  std::size_t stack_bytes = 0;

 private:
  std::map<const Contents*, long> offsets_;
};

}  // namespace mc::detail::stan
