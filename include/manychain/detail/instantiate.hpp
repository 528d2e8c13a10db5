// Turns a run's choice of back end, move and precision into the kernels of a target.
// It is the one list of the moves that are compiled in.
#pragma once

#include <span>
#include <vector>

#include <manychain/kernels/moves/hamiltonian.hpp>
#include <manychain/kernels/moves/model_proposal.hpp>
#include <manychain/kernels/moves/random_walk.hpp>
#include <manychain/options.hpp>

namespace mc::detail {

/// `make` is a generic function of a move and a real number, whose types choose the kernels.
/// A model with a proposal of its own has no other move.
template <bool has_proposal = false, class Make>
std::vector<Kernels> instantiate([[maybe_unused]] Move move, std::span<const Precision> precisions,
                                 Make make) {
  std::vector<Kernels> kernels;
  for (const Precision precision : precisions) {
    const auto in_precision = [&](auto chosen) {
      return precision == Precision::float32 ? make(chosen, 0.0F) : make(chosen, 0.0);
    };
    if constexpr (has_proposal) {
      kernels.push_back(in_precision(ModelProposal()));
    } else {
      kernels.push_back(move == Move::hmc ? in_precision(Hamiltonian()) : in_precision(RandomWalk()));
    }
  }
  return kernels;
}

}  // namespace mc::detail
