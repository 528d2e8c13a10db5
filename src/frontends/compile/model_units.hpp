// The translation units that bind a user's model to the library.
#pragma once

#include <span>
#include <string>

#include <manychain/detail/program.hpp>

#include "frontends/compile/model_source.hpp"

namespace mc::detail {

using DescribeEntry = void (*)(const Data&, const std::vector<Data>& starts, Storage&, Description&);
using KernelsEntry = void (*)(std::vector<Kernels>&);

/// What a GPU's kernels have only if the model needs it.
struct KernelExtras {
  bool split = false, tiles = false, pauses = false;
};

/// Exports a DescribeEntry. It holds no kernel, so it is quick to compile and to show errors.
std::string describe_source(const ModelSource& model);
/// Exports a KernelsEntry, which gives those of each precision. No argument is `automatic`.
std::string kernels_source(const ModelSource& model, Backend backend, Move move,
                           std::span<const Precision> precisions, KernelExtras extras);

}  // namespace mc::detail
