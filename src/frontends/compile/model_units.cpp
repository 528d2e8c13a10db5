// The library's headers come first, out of reach of the model's macros.
#include "frontends/compile/model_units.hpp"

#include <fmt/core.h>

#include <initializer_list>

#include "base/messages.hpp"
#include "device/instructions.hpp"
#include "model/catalogue.hpp"

namespace mc::detail {
namespace {

constexpr std::string_view without_cuda_qualifiers = R"(#ifndef __CUDACC__
#define __host__
#define __device__
#define __forceinline__ inline
#endif
)";

/// Kernels from another major release would register with a second CUDA runtime, and not with ours.
constexpr std::string_view same_cuda =
    R"(#if defined(__CUDACC__) && __CUDACC_VER_MAJOR__ != MANYCHAIN_CUDA_MAJOR
#error nvcc is not of the major release that built manychain. Set CUDACXX to one that is, or use --backend cpu.
#endif
)";

/// An #include has no escapes, only a choice of delimiters.
std::string include_operand(const std::string& path) {
  if (path.find_first_of("\"\n") == std::string::npos) return fmt::format("\"{}\"", path);
  if (path.find_first_of(">\n") == std::string::npos) return fmt::format("<{}>", path);
  refuse("C++ cannot include a file whose path is '{}'; move or rename it", path);
}

std::string unit_source(const ModelSource& model, std::initializer_list<std::string_view> headers,
                        std::string_view parameters, std::string_view result,
                        std::string_view declarations = {}) {
  std::string source = fmt::format("{}#include <manychain/model.hpp>\n", same_cuda);
  for (const std::string_view header : headers) source += fmt::format("#include <manychain/{}>\n", header);
  return source.append(declarations) + fmt::format(R"({}#include {}
using ManychainModel = {};
extern "C" __attribute__((visibility("default"))) void manychain_entry({}& manychain_result) {{
  manychain_result = {};
}}
)",
                                                   without_cuda_qualifiers,
                                                   include_operand(model.absolute_file()), model.type,
                                                   parameters, result);
}

}  // namespace

std::string describe_source(const ModelSource& model) {
  return unit_source(
      model, {"detail/describe.hpp"},
      "const mc::Data& manychain_data, const std::vector<mc::Data>& manychain_starts, "
      "mc::detail::Storage& manychain_storage, mc::detail::Description",
      "mc::detail::describe<ManychainModel>(manychain_data, manychain_starts, manychain_storage)");
}

std::string kernels_source(const ModelSource& model, Backend backend, Move move,
                           std::span<const Precision> precisions, KernelExtras extras) {
  const std::string word = fmt::format("mc::Move::{}", entry_of(move).identifier);
  const std::string sampler = fmt::format("mc::detail::SamplerOf<ManychainModel, {}>", word);
  const std::string target =
      fmt::format("mc::detail::TargetFor<{}::Type, mc::detail::ModelTarget<ManychainModel>>", sampler);
  // A call has @ for its precision's type.
  const auto unit = [&](std::string_view header, const std::string& call,
                        const std::string& declarations = {}) {
    std::string calls;
    for (const Precision precision : precisions) {
      calls +=
          "mc::detail::" +
          std::string(call).replace(call.find('@'), 1, precision == Precision::float32 ? "float" : "double") +
          ", ";
    }
    return unit_source(model, {"detail/model_target.hpp", "detail/sampler_of.hpp", header},
                       "std::vector<mc::detail::Kernels>", "{" + calls + "}", declarations);
  };
  if (backend == Backend::cuda) {
    return unit("kernels/cuda/launcher.cuh",
                fmt::format("cuda_kernels<{}, {}::Type, @, {}, {}, {}>()", target, sampler, extras.split,
                            extras.tiles, extras.pauses));
  }
  // Any other sampler calls the model's own code.
  if (is_listed(move)) {
    return unit("detail/cpu_density.hpp",
                fmt::format("pointer_kernels<{}, {}::Listed, @>({})", target, sampler, word),
                fmt::format("namespace mc::detail {{ MC_LIBRARY_TRANSFORMS(extern, {}) }}\n",
                            kernel_instructions().bytes));
  }
  return unit("kernels/cpu/launcher.hpp", fmt::format("cpu_kernels<{}, {}::Type, @>()", target, sampler));
}

}  // namespace mc::detail
