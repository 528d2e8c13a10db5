// Turns a run's choice of move and precision into the kernels of a target.
#pragma once

#include <span>
#include <type_traits>
#include <vector>

#include <manychain/kernels/moves/model_proposal.hpp>
#include <manychain/kernels/sampler/compose.hpp>
#include <manychain/options.hpp>

namespace mc::detail {

/// `make` is a generic function of a move and a real number, whose types choose the kernels.
template <class MoveType, class Make>
std::vector<Kernels> instantiate(std::span<const Precision> precisions, Make make) {
  std::vector<Kernels> kernels;
  for (const Precision precision : precisions) {
    kernels.push_back(precision == Precision::float32 ? make(MoveType(), 0.0F) : make(MoveType(), 0.0));
  }
  return kernels;
}

/// One of the two lone moves.
template <class Make>
std::vector<Kernels> instantiate(Move move, std::span<const Precision> precisions, Make make) {
  if (move == Move::perfect) return {};
  return move == Move::hmc ? instantiate<Hamiltonian>(precisions, make)
                           : instantiate<RandomWalk>(precisions, make);
}

/// What runs a move of a model as the parts of a sampler.
template <class Model, Move move>
struct InParts {
  using Type = Composed<OwnSampler<Model>>;
};
#define MC_MOVE(name, MoveType)               \
  template <class Model>                      \
  struct InParts<Model, Move::name> {         \
    using Type = Composed<OneMove<MoveType>>; \
  };
#include <manychain/kernels/moves/list.hpp>

}  // namespace mc::detail
