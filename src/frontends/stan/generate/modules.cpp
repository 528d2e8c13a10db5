// Writes the units around the generated struct.
#include "frontends/stan/generate/modules.hpp"

#include <fmt/core.h>

#include <manychain/kernels/core/array.hpp>

#include "base/messages.hpp"
#include "base/workers.hpp"
#include "device/device.hpp"
#include "frontends/compile/cache_folder.hpp"
#include "frontends/compile/model_units.hpp"
#include "frontends/compile/modules.hpp"
#include "frontends/stan/generate/nvrtc.hpp"
#include "model/catalogue.hpp"

namespace mc::detail::stan {
namespace {

const char* type_of(Move move) {
  switch (move) {
// clang-format off
#define MC_MOVE(name, M) case Move::name: return "mc::detail::" #M;
#include <manychain/kernels/moves/list.hpp>
      // clang-format on
    default: refuse("a Stan program cannot run with the move {}.", name(move));
  }
}

const char* type_of(Precision precision) { return precision == Precision::float32 ? "float" : "double"; }

/// Each unit defines manychain_entry(Result&), and they compile side by side.
template <class Result>
std::vector<Result> loaded(const std::vector<Unit>& units, const Options& options) {
  std::vector<Result> all;
  try {
    for (const Module& module : ModuleLoader(cache_folder(), options.progress).load(units))
      reinterpret_cast<void (*)(Result&)>(module.entry)(all.emplace_back());
  } catch (const CompilerFailed& failure) {
    fail_run(
        "the compiler failed on the generated code; its output is in {}. --backend cpu --compile never needs "
        "none.",
        failure.log.string());
  }
  return all;
}

std::string entry(std::string_view result, const std::string& value) {
  return fmt::format(
      "extern \"C\" __attribute__((visibility(\"default\"))) void manychain_entry({}& result) {{ result = "
      "{}; }}\n",
      result, value);
}

/// The names of the __global__ functions, each with the place in `kernels` for its handle.
std::vector<std::pair<std::string, const void**>> cuda_functions(const KernelRequest& request,
                                                                 Precision precision, Kernels& kernels) {
  const std::string sampler = fmt::format("mc::detail::Whole<{}>", type_of(request.move));
  const std::string evaluate = fmt::format("mc::detail::Evaluate<{}::needs_gradient>", sampler);
  const auto advance = [&](bool may_pause) {
    return fmt::format("mc::detail::Advance<{}, {}>", sampler, may_pause);
  };
  const auto of = [](std::string_view kernel, const std::string& task, Precision own) {
    return fmt::format("mc::detail::{}<{}, mc::detail::StanTarget, {}>", kernel, task, type_of(own));
  };
  kernels.evaluate =
      kernels.advance = {.width = warp_size, .real_bytes = precision == Precision::float32 ? 4 : 8};
  std::vector functions{
      std::pair(of("chain_kernel", evaluate, precision), &kernels.evaluate.cuda),
      std::pair(of("chain_kernel", advance(request.may_pause), precision), &kernels.advance.cuda)};
  const MoveTraits& traits = entry_of(request.move).traits;
  if (request.has_split && traits.may_split()) {
    functions.emplace_back(of("split_kernel", evaluate, precision), &kernels.evaluate.cuda_split);
    functions.emplace_back(of("split_kernel", advance(true), precision), &kernels.advance.cuda_split);
  }
  if (request.has_chunks) {
    kernels.tiled.report = {.width = warp_size, .real_bytes = sizeof(double)};
    functions.emplace_back(of("chain_kernel", "mc::detail::Report", Precision::float64),
                           &kernels.tiled.report.cuda);
    functions.emplace_back(
        fmt::format("mc::detail::evaluate_generated_chunks<mc::detail::StanTarget, {}>", type_of(precision)),
        &kernels.tiled.evaluate_chunks);
    functions.emplace_back(fmt::format("mc::detail::add_model_chunks<{}>", type_of(precision)),
                           &kernels.tiled.add_chunks);
  }
  return functions;
}

using Names = std::vector<std::vector<std::string>>;
using Handles = std::vector<std::vector<const void*>>;

Handles by_nvcc(const std::string& source, const Names& names, int capability, const Options& options) {
  std::vector<Unit> units;
  for (const std::vector<std::string>& own : names) {
    const std::string list = fmt::format("{{(const void*){}}}", fmt::join(own, ", (const void*)"));
    units.push_back({"#include <vector>\n" + source + entry("std::vector<const void*>", list),
                     cuda_toolchain(capability)});
  }
  return loaded<std::vector<const void*>>(units, options);
}

Handles by_nvrtc(const std::string& source, const Names& names, int capability, const Options& options) {
  if (options.progress && !options.progress({.phase = Phase::compile})) throw Cancelled();
  std::vector<NvrtcImage> images(names.size());
  Workers(static_cast<int>(names.size())).for_each(std::ssize(names), [&](std::int64_t k, int /*worker*/) {
    images[k] = nvrtc_image(source, names[k], capability);
  });
  Handles handles;
  for (const NvrtcImage& image : images) handles.push_back(kernels_in(image));
  return handles;
}

}  // namespace

bool has_cpu_compiler() {
  try {
    cpu_toolchain();
    return true;
  } catch (const InputError&) {
    return false;
  }
}

std::vector<Kernels> compiled_cpu_kernels(const KernelRequest& request) {
  std::vector<Unit> units;
  for (const Precision precision : request.precisions) {
    const std::string call =
        fmt::format("mc::detail::pointer_kernels<mc::detail::StanTarget, {}, {}>(mc::Move({}))",
                    type_of(request.move), type_of(precision), static_cast<int>(request.move));
    units.push_back(
        {"#include <manychain/detail/cpu_density.hpp>\n#include "
         "<manychain/kernels/compose/whole.hpp>\n#include <manychain/kernels/moves/list.hpp>\n" +
             request.source + entry("mc::detail::Kernels", call),
         cpu_toolchain()});
  }
  return loaded<Kernels>(units, request.options);
}

std::string why_no_cuda_compiler() {
  const std::string without_nvcc = has_nvrtc() ? "" : why_no_cuda_toolchain();
  return without_nvcc.empty() || MANYCHAIN_HAS_CUDA == 0
             ? without_nvcc
             : "a Stan program needs the CUDA Toolkit's NVRTC or its nvcc, and neither was found";
}

std::vector<Kernels> compiled_cuda_kernels(const KernelRequest& request) {
  const int capability = cuda_architecture(request.options.devices);
  std::string source;
  for (const char* header :
       {"compose/whole.hpp", "cuda/chain_kernel.cuh", "cuda/split_kernel.cuh", "moves/list.hpp"})
    source += fmt::format("#include <manychain/kernels/{}>\n", header);
  source += request.source;
  std::vector<Kernels> all(request.precisions.size());
  std::vector<std::vector<std::string>> names;
  std::vector<const void**> places;
  for (std::size_t k = 0; k < all.size(); ++k) {
    names.emplace_back();
    for (const auto& [name, place] : cuda_functions(request, request.precisions[k], all[k])) {
      names.back().push_back(name);
      places.push_back(place);
    }
  }
  auto place = places.begin();
  for (const std::vector<const void*>& handles :
       (has_nvrtc() ? by_nvrtc : by_nvcc)(source, names, capability, request.options)) {
    for (const void* handle : handles) **place++ = handle;
  }
  return all;
}

}  // namespace mc::detail::stan
