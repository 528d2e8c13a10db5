// A model's Program, with kernels for the back ends that this file's compiler can serve.
#pragma once

#include <manychain/data.hpp>
#include <manychain/detail/describe.hpp>
#include <manychain/detail/instantiate.hpp>
#include <manychain/fit.hpp>
#include <manychain/kernels/perfect/perfect.hpp>
#include <manychain/model.hpp>
#include <manychain/options.hpp>

#ifdef __CUDACC__
#include <manychain/kernels/cuda/launcher.cuh>
#define MC_COMPILED_FOR cuda_and_cpu
#else
#define MC_COMPILED_FOR cpu_alone
#endif
#ifndef __CUDA_ARCH__
#include <manychain/kernels/cpu/launcher.hpp>
#endif

// One program may hold both forms for one model, so they must not share a symbol.
namespace mc::detail {
inline namespace MC_COMPILED_FOR {

/// It refers to both arguments. Compiling a move takes seconds, so it has only these: the `chosen` one; or
/// else the model's own; or else the two lone moves.
template <class Model, Move chosen>
Program program_for([[maybe_unused]] const Data& data, [[maybe_unused]] const Options& options) {
  Program program;
  MC_ON_HOST(
      program.describe = [&](Storage& storage) { return describe<Model>(data, options.starts, storage); });
  program.inputs = [&] { return Run::Texts{{"data", fingerprint_of(data)}}; };
  const auto make_for = []([[maybe_unused]] Backend backend) {
    return [=]<class M, class Real>(M, Real) -> Kernels {
#ifdef __CUDACC__
      if (backend == Backend::cuda) return cuda_kernels<TargetFor<M, ModelTarget<Model>>, M, Real>();
#endif
#ifdef __CUDA_ARCH__
      return {};  // nvcc's pass for the device reads this function, but only for its kernels
#else
      return cpu_kernels<TargetFor<M, ModelTarget<Model>>, M, Real>();
#endif
    };
  };
  using Precisions = std::span<const Precision>;
  constexpr bool is_listed = detail::is_listed(chosen);
  constexpr bool is_perfect =
      chosen == Move::perfect || (HasUpdate<Model> && !HasProposal<Model> && !HasSampler<Model>);
  if constexpr (is_perfect) {
    // Without an update, the run refuses the model.
    if constexpr (HasUpdate<Model>) {
      program.kernels = [=](Backend backend, Move move, Precisions precisions) {
        return move == Move::perfect ? instantiate<Perfect>(precisions, make_for(backend))
                                     : std::vector<Kernels>();
      };
    }
  } else if constexpr (HasProposal<Model>) {
    program.kernels = [=](Backend backend, Move move, Precisions precisions) {
      if (move != Move::model) return std::vector<Kernels>();
      return instantiate<ModelProposal>(precisions, make_for(backend));
    };
  } else if constexpr (is_listed || HasSampler<Model>) {
    program.samplers = [=](Backend backend, Move move, Precisions precisions) {
      if (is_listed ? move != chosen : detail::is_listed(move)) return std::vector<Kernels>();
      return instantiate<typename InParts<Model, chosen>::Type>(precisions, make_for(backend));
    };
  }
  if constexpr (!is_perfect && !HasProposal<Model> &&
                (chosen == Move::hmc || chosen == Move::random_walk || (!is_listed && !HasSampler<Model>))) {
    program.kernels = [=](Backend backend, Move move, Precisions precisions) {
      return instantiate(move, precisions, make_for(backend));
    };
  }
#ifdef __CUDACC__
  program.linked_kernel = reinterpret_cast<const void*>(empty_kernel<Model>);
#else
  program.without_cuda = "the file that calls mc::sample was not compiled by nvcc";
#endif
  return program;
}

}  // namespace MC_COMPILED_FOR
}  // namespace mc::detail
