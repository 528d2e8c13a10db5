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

namespace mc::detail::stan {
namespace {

const char* type_of(Move move) {
  switch (move) {
#define MC_MOVE(name, M)                     \
  case Move::name: return "mc::detail::" #M; \
      #include <manychain/kernels/moves/list.hpp>
    default: refuse("a Stan program cannot run with the move {}.", name(move));
  }
}

const char* type_of(Precision precision) { return precision == Precision::float32 ? "float" : "double"; }

/// A unit for each precision, so that they compile side by side. `call` has {0} for the move and {1} for the
/// precision.
std::vector<Kernels> loaded(const KernelRequest& request, const Toolchain& toolchain, std::string_view header,
                            const std::string& call) {
  std::vector<Unit> units;
  for (const Precision precision : request.precisions) {
    units.push_back({fmt::format(R"(#include <vector>
#include <manychain/{}>
#include <manychain/kernels/compose/whole.hpp>
#include <manychain/kernels/moves/list.hpp>
{}
extern "C" __attribute__((visibility("default"))) void manychain_entry(std::vector<mc::detail::Kernels>& kernels) {{
  kernels = {{mc::detail::{}}};
}}
)",
                                 header, request.source,
                                 fmt::format(fmt::runtime(call), type_of(request.move), type_of(precision))),
                     toolchain});
  }
  std::vector<Kernels> all;
  try {
    for (const Module& module : ModuleLoader(cache_folder(), request.options.progress).load(units)) {
      std::vector<Kernels> own;
      reinterpret_cast<KernelsEntry>(module.entry)(own);
      all.push_back(own.front());
    }
  } catch (const CompilerFailed& failure) {
    fail_run(
        "the compiler failed on the generated code; its output is in {}. --backend cpu --compile never needs "
        "none.",
        failure.log.string());
  }
  return all;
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
  return loaded(request, cpu_toolchain(), "detail/cpu_density.hpp",
                fmt::format("pointer_kernels<mc::detail::StanTarget, {{0}}, {{1}}>(mc::Move({}))",
                            static_cast<int>(request.move)));
}

std::string why_no_cuda_compiler() {
  const std::string without_nvcc = has_nvrtc() ? "" : why_no_cuda_toolchain();
  return without_nvcc.empty() || MANYCHAIN_HAS_CUDA == 0
             ? without_nvcc
             : "a Stan program needs the CUDA Toolkit's NVRTC or its nvcc, and neither was found";
}

std::vector<Kernels> compiled_cuda_kernels(const KernelRequest& request) {
  const int capability = cuda_architecture(request.options.devices);
  if (!has_nvrtc()) {
    return loaded(
        request, cuda_toolchain(capability), "kernels/cuda/launcher.cuh",
        fmt::format(
            "cuda_kernels<mc::detail::StanTarget, mc::detail::Whole<{{0}}>, {{1}}, false, false, {}>()",
            request.may_pause));
  }
  const std::string source =
      "#include <manychain/kernels/compose/whole.hpp>\n#include "
      "<manychain/kernels/cuda/chain_kernel.cuh>\n#include <manychain/kernels/moves/list.hpp>\n" +
      request.source;
  const std::string sampler = fmt::format("mc::detail::Whole<{}>", type_of(request.move));
  std::vector<std::vector<std::string>> names;
  for (const Precision precision : request.precisions) {
    names.emplace_back();
    for (const std::string& task : {fmt::format("Evaluate<{}::needs_gradient>", sampler),
                                    fmt::format("Advance<{}, {}>", sampler, request.may_pause)})
      names.back().push_back(fmt::format(
          "mc::detail::chain_kernel<mc::detail::{}, mc::detail::StanTarget, {}>", task, type_of(precision)));
  }
  std::vector<NvrtcImage> images(names.size());
  if (request.options.progress && !request.options.progress({.phase = Phase::compile})) throw Cancelled();
  Workers(static_cast<int>(names.size())).for_each(std::ssize(names), [&](std::int64_t k, int /*worker*/) {
    images[k] = nvrtc_image(source, names[k], capability);
  });
  std::vector<Kernels> all;
  for (std::size_t k = 0; k < images.size(); ++k) {
    const std::vector<const void*> handles = kernels_in(images[k]);
    const int bytes = request.precisions[k] == Precision::float32 ? sizeof(float) : sizeof(double);
    all.push_back({{.cuda = handles[0], .width = warp_size, .real_bytes = bytes},
                   {.cuda = handles[1], .width = warp_size, .real_bytes = bytes}});
  }
  return all;
}

}  // namespace mc::detail::stan
