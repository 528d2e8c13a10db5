// The compiled samplers as programs.
#pragma once

#include "model/catalogue.hpp"
#include "moves/samplers.hpp"
#include "support/caesarean.hpp"
#include "support/refusal.hpp"

namespace mc::test {

inline auto samplers_of(Compiled which) {
  return [which]([[maybe_unused]] Backend backend, Move /*any*/, std::span<const Precision> precisions) {
    std::vector<detail::Kernels> kernels;
    auto* make = sampler_on_cpu;
#if MANYCHAIN_HAS_CUDA
    if (backend == Backend::cuda) make = sampler_on_cuda;
#endif
    for (const Precision precision : precisions) kernels.push_back(make(which, precision));
    return kernels;
  };
}

inline detail::Program any_move_on(const KnownTarget& target) {
  detail::Program program;
  program.describe = [target](detail::Storage& /*storage*/) { return description_of(target); };
  program.kernels = samplers_of(Compiled::known_target);
  return program;
}

template <class Model>
detail::Program own_sampler(Compiled which = {}, const Data& data = {}) {
  detail::Program program;
  program.describe = [data](detail::Storage& storage) {
    return detail::describe<Model>(storage.hold(data), {}, storage);
  };
  program.kernels = samplers_of(which);
  return program;
}

/// So a move that joins the list is tested at once.
inline std::vector<Move> listed_moves() {
  std::vector<Move> moves;
  for (const detail::MoveEntry& entry : detail::move_catalogue()) {
    if (detail::is_listed(entry.move)) moves.push_back(entry.move);
  }
  return moves;
}

/// The message of the InputError that `action` throws.
}  // namespace mc::test
