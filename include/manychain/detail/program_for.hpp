// A model's Program, with kernels for the back ends that this file's compiler can serve.
#pragma once

#include <manychain/data.hpp>
#include <manychain/detail/describe.hpp>
#include <manychain/detail/program.hpp>
#include <manychain/detail/sampler_of.hpp>
#include <manychain/fit.hpp>
#include <manychain/model.hpp>
#include <manychain/options.hpp>

#ifdef __CUDACC__
#include <manychain/kernels/cuda/launcher.cuh>
#define MC_COMPILED_FOR cuda_and_cpu
#else
#define MC_COMPILED_FOR cpu_alone
#endif
#ifndef __CUDA_ARCH__
#include <manychain/detail/cpu_density.hpp>
#include <manychain/kernels/cpu/launcher.hpp>
#endif

// One program may hold both forms for one model, so they must not share a symbol.
namespace mc::detail {
inline namespace MC_COMPILED_FOR {

template <class Model, Move move>
std::vector<Kernels> kernels_of([[maybe_unused]] Backend backend, std::span<const Precision> precisions) {
  using Sampler = typename SamplerOf<Model, move>::Type;
  using T = TargetFor<Sampler, ModelTarget<Model>>;
  return instantiate(precisions, [=]<class Real>(Real) -> Kernels {
#ifdef __CUDACC__
    if (backend == Backend::cuda) return cuda_kernels<T, Sampler, Real>();
#endif
#ifdef __CUDA_ARCH__
    return {};  // nvcc's pass for the device reads this function, but only for its kernels
#else
    if constexpr (is_listed(move)) {
      return pointer_kernels<T, typename SamplerOf<Model, move>::Listed, Real>(move);
    } else {
      return cpu_kernels<T, Sampler, Real>();
    }
#endif
  });
}

/// It refers to both arguments.
template <class Model>
Program program_without_kernels([[maybe_unused]] const Data& data, [[maybe_unused]] const Options& options) {
  Program program;
  MC_ON_HOST(
      program.describe = [&](Storage& storage) { return describe<Model>(data, options.starts, storage); });
  program.inputs = [&] { return Run::Texts{{"data", fingerprint_of(data)}}; };
#ifdef __CUDACC__
  program.linked_kernel = reinterpret_cast<const void*>(empty_kernel<Model>);
#else
  program.without_cuda = "the file that calls mc::sample was not compiled by nvcc";
#endif
  return program;
}

/// Compiling a move takes seconds, so it has only these: the `chosen` one; or else the model's own; or else
/// HMC and the random walk.
template <class Model, Move chosen>
Program program_for(const Data& data, const Options& options) {
  Program program = program_without_kernels<Model>(data, options);
  program.allows_ordinates = is_listed(chosen) || HasSampler<Model>;
  program.kernels = [](Backend backend, Move move, std::span<const Precision> precisions) {
    constexpr bool has_own = HasProposal<Model> || (HasSampler<Model> && !is_listed(chosen));
    if constexpr (chosen == Move::perfect ||
                  (HasUpdate<Model> && !HasProposal<Model> && !HasSampler<Model>)) {
      // Without an update, the run refuses the model.
      if constexpr (HasUpdate<Model>) {
        if (move == Move::perfect) return kernels_of<Model, Move::perfect>(backend, precisions);
      }
    } else if constexpr (has_own) {
      if (!is_listed(move) && move != Move::perfect)
        return kernels_of<Model, Move::model>(backend, precisions);
    } else if constexpr (is_listed(chosen) && chosen != Move::hmc && chosen != Move::random_walk) {
      if (move == chosen) return kernels_of<Model, chosen>(backend, precisions);
    } else {
      if (move == Move::hmc) return kernels_of<Model, Move::hmc>(backend, precisions);
      if (move == Move::random_walk) return kernels_of<Model, Move::random_walk>(backend, precisions);
    }
    return std::vector<Kernels>();
  };
  return program;
}

}  // namespace MC_COMPILED_FOR
}  // namespace mc::detail
