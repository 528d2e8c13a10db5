// The parts that a model's `sampler` is put together from. Both sides build it: the host to learn its
// blocks and settings, and a kernel to run it.
#pragma once

#include <manychain/kernels/compose/local.hpp>
#include <manychain/kernels/moves/list.hpp>

namespace mc {
namespace detail {
template <class T>
concept ParameterHandle = requires(T handle) {
  handle.slot;
};
}  // namespace detail

/// Some of a model's parameters: a handle, an element such as beta[0], or several in braces.
struct Block {
  static constexpr int most_handles = 8;
  struct Slots {
    int first = 0, count = 0;
    int groups = 1;  ///< that mc::each moves in turn
  };
  Slots slots[most_handles] = {};
  int handles = 0;  ///< with none, it is all the parameters

  Block() = default;
  template <detail::ParameterHandle First, detail::ParameterHandle... Rest>
  MC_INLINE Block(const First& first, const Rest&... rest)
      : slots{slots_of(first), slots_of(rest)...}, handles(1 + sizeof...(Rest)) {}

 private:
  static MC_INLINE Slots slots_of(const Real& handle) { return {handle.slot, 1, 1}; }
  static MC_INLINE Slots slots_of(const Vector& handle) { return {handle.slot, handle.count, handle.count}; }
  static MC_INLINE Slots slots_of(const Matrix& handle) {
    return {handle.slot, handle.rows() * handle.columns(), handle.rows()};
  }
  template <class Handle>
  static MC_INLINE Slots slots_of(const ArrayOf<Handle>& handle) {
    const int last = slots_of(static_cast<const Handle&>(handle)).count;
    return {handle.slot, handle.length == 0 ? 0 : (handle.length - 1) * handle.stride + last, handle.length};
  }
};

namespace detail {

/// run(sweep, index) runs it as the parts from `index` on, of which it has `parts`.
template <class T>
concept SamplerPart = requires {
  T::parts;
  T::needs_gradient;
};

template <Move move, class M>
struct MovePart {
  static constexpr int parts = 1;
  static constexpr bool needs_gradient = detail::needs_gradient<M>;

  mc::Block block;
  MoveSettings settings;
  Column center{}, covariance{};

  /// Fixes the proposal's center or its covariance, in unconstrained coordinates. The covariance is
  /// the variances, or the whole matrix.
  MC_INLINE MovePart with_center(const Column& given) const { return {block, settings, given, covariance}; }
  MC_INLINE MovePart with_covariance(const Column& given) const { return {block, settings, center, given}; }

  template <class S>
  MC_INLINE void run(S& sweep, int index) const {
    if (sweep.runs(index)) sweep.count(index, step_block<M>(sweep, index, sweep.numbers()));
  }
};

struct UnknownDensity {};

template <class Draw, class LogDensity>
struct GibbsPart {
  static constexpr int parts = 1;
  static constexpr bool needs_gradient = false;
  static constexpr bool has_density = !std::is_same_v<LogDensity, UnknownDensity>;

  mc::Block block;
  Draw draw;
  LogDensity log_density;

  template <class S>
  MC_INLINE void run(S& sweep, int index, bool is_tempered_too = TakesInverseTemperature<Draw>) const {
    using Lane = typename S::Lane;
    if constexpr (has_density) {
      if (sweep.has_destination() && sweep.runs(index))
        return arrive_by_conditional(sweep, index, log_density);
    }
    const Heat<Lane> heat = sweep.chain.heat;
    run_exact<Walk>(sweep, index,
                    heat.inverse_temperature == Lane(1) || (is_tempered_too && !heat.includes_prior),
                    [&](Stream<Lane> random) { return draw_block(sweep, index, draw, random); });
  }
};

template <class Propose>
struct ProposalPart {
  static constexpr int parts = 1;
  static constexpr bool needs_gradient = false;

  mc::Block block;
  Propose propose;

  template <class S>
  MC_INLINE void run(S& sweep, int index) const {
    if (sweep.runs(index)) sweep.count(index, propose_block(sweep, index, propose, sweep.numbers()));
  }
};

template <Move move, class M, class Terms>
struct EachPart {
  static constexpr int parts = 1;
  static constexpr bool needs_gradient = false;  ///< of the whole model

  MovePart<move, M> part;
  Terms terms;

  template <class S>
  MC_INLINE void run(S& sweep, int index) const {
    if (sweep.runs(index)) step_each<M>(sweep, index, terms, sweep.numbers());
  }
};

/// The first part of a collapsed pair. A marginal is right for the posterior alone.
template <Move move, class M, class Terms>
struct MarginalPart {
  static constexpr int parts = 1;
  static constexpr bool needs_gradient = detail::needs_gradient<M>;

  MovePart<move, M> part;
  Terms terms;

  template <class S>
  MC_INLINE void run(S& sweep, int index) const {
    using Lane = typename S::Lane;
    run_exact<M>(sweep, index, sweep.chain.heat.inverse_temperature == Lane(1),
                 [&](Stream<Lane> random) { return step_marginal<M>(sweep, index, terms, random); });
  }
};

template <class Draw>
struct MarginalDrawPart {
  static constexpr int parts = 1;
  static constexpr bool needs_gradient = false;

  GibbsPart<Draw, UnknownDensity> part;

  template <class S>
  MC_INLINE void run(S& sweep, int index) const {
    part.run(sweep, index, false);
  }
};

}  // namespace detail

// A function for each move of the list, such as mc::random_walk(beta, {.step_size = 0.5}).
#define MC_MOVE(name, Type)                                                                                 \
  MC_INLINE detail::MovePart<Move::name, detail::Type> name(Block block = {}, MoveSettings settings = {}) { \
    return {block, settings};                                                                               \
  }
#include <manychain/kernels/moves/list.hpp>

/// draw(state, random) sets the block to a draw from its full conditional. With a third argument, the
/// likelihood's power, it serves on every rung. log_density(state) is that conditional's, normalised,
/// which Chib's method needs.
template <class Draw, class LogDensity = detail::UnknownDensity>
MC_INLINE detail::GibbsPart<Draw, LogDensity> gibbs(Block block, Draw draw, LogDensity log_density = {}) {
  return {block, draw, log_density};
}

/// proposal(state, random) changes the block, and returns log q(new -> old) - log q(old -> new).
template <class Propose>
MC_INLINE detail::ProposalPart<Propose> propose(Block block, Propose proposal) {
  return {block, proposal};
}

/// Moves each element of a vector, row of a matrix or member of an array in turn. terms(at, index) adds
/// all the terms of the density that hold it.
template <Move move, class M, class Terms>
MC_INLINE detail::EachPart<move, M, Terms> each(const detail::MovePart<move, M>& part, Terms terms) {
  return {part, terms};
}

}  // namespace mc
