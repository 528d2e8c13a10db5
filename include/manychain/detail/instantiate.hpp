// Turns a run's choice of back end, move and precision into the kernels of a target.
// It is the one list of the moves that are compiled in.
#pragma once

#include <span>
#include <vector>

#include <manychain/kernels/moves/hamiltonian.hpp>
#include <manychain/kernels/moves/random_walk.hpp>
#include <manychain/options.hpp>

namespace mc::detail {

/// `make` is a generic function of a move and a real number, whose types choose the kernels.
template <class Make>
std::vector<Kernels> instantiate(Move move, std::span<const Precision> precisions, Make make) {
  std::vector<Kernels> kernels;
  for (const Precision precision : precisions) {
    const auto in_precision = [&](auto chosen) {
      return precision == Precision::float32 ? make(chosen, 0.0F) : make(chosen, 0.0);
    };
    kernels.push_back(move == Move::hmc ? in_precision(Hamiltonian()) : in_precision(RandomWalk()));
  }
  return kernels;
}

}  // namespace mc::detail
