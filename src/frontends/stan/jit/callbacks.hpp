// The Callbacks for one type of lane. Those for `double` serve what is the same for all chains.
#pragma once

#include "frontends/stan/evaluator/decompositions.hpp"
#include "frontends/stan/jit/frame.hpp"

namespace mc::detail::stan::jit {

/// Its arguments are a Special and three operands.
template <class Lane>
void call_special(Frame& frame) {
  Cell* const cells = frame.arguments;
  Lane results[most_special_results] = {};
  special_function(cells[0].as<Special>(), cells[1].as<Lane>(), cells[2].as<Lane>(), cells[3].as<Lane>(),
                   results);
  for (int k = 0; k < most_special_results; ++k) cells[k].set(results[k]);
}

/// Its arguments are a Dense, twice over and plus 1 for the adjoint; two sizes; and the arrays.
template <class Lane>
void call_dense(Frame& frame) {
  const Cell* const cells = frame.arguments;
  Lane* matrices[most_dense_arrays];
  for (int k = 0; k < most_dense_arrays; ++k) matrices[k] = cells[3 + k].as<Lane*>();
  const int form = cells[0].as<int>();
  decomposition<Lane>(form / 2, form % 2 == 1)(matrices, cells[1].as<int>(), cells[2].as<int>());
}

template <class Lane, class Element>
void call_gather(Frame& frame) {
  Cell* const cells = frame.arguments;
  cells[0].set(gather(cells[0].as<Element*>(), cells[1].as<Lane>(), cells[2].as<int>()));
}

template <class Lane>
void call_scatter(Frame& frame) {
  const Cell* const cells = frame.arguments;
  scatter(cells[0].as<Lane*>(), cells[1].as<Lane>(), cells[2].as<int>(), cells[3].as<Lane>());
}

template <class Lane, Lane (*function)(Lane)>
void call_unary(Frame& frame) {
  frame.arguments[0].set(function(frame.arguments[0].as<Lane>()));
}

template <class Lane>
inline constexpr Vectors vectors_of{sizeof(Lane),
                                    sizeof(RealOf<Lane>),
                                    call_unary<Lane, math::sin>,
                                    call_unary<Lane, math::cos>,
                                    call_unary<Lane, math::atan>,
                                    call_special<Lane>,
                                    call_gather<Lane, int>,
                                    call_gather<Lane, double>,
                                    call_gather<Lane, Lane>,
                                    call_scatter<Lane>,
                                    call_dense<Lane>};

}  // namespace mc::detail::stan::jit
