// A model's `update` and `reverse`: what they are given, and how they are called for a lane of chains.
// With a template for the uniform they are expressions, as in `density`. With a double they are scalar code.
#pragma once

#include <manychain/kernels/model/state.hpp>

namespace mc::detail {

/// An update has no gradient, so nothing is recorded.
template <class LaneType>
struct NoTape {
  using Lane = LaneType;
};

template <class Lane>
struct LaneValue : ExpressionBase<NoTape<Lane>> {
  MC_INLINE explicit LaneValue(Lane initial) : ExpressionBase<NoTape<Lane>>(nullptr, initial) {}
  MC_INLINE NoAdjoint adjoint_expression() const { return {}; }
};

/// An element of the state as it was when it was read. Only `state(x, i) = ...` writes, never a named copy.
template <class Lane>
class LaneElement : public LaneValue<Lane> {
 public:
  MC_INLINE explicit LaneElement(Lane& place) : LaneValue<Lane>(place), place_(&place) {}
  LaneElement(const LaneElement&) = default;

  template <Scalar T>
  MC_INLINE void operator=(T operand) && {
    *place_ = value_of<Lane>(operand);
  }
  // NOLINTNEXTLINE(bugprone-unhandled-self-assignment): it only stores a value
  MC_INLINE void operator=(const LaneElement& other) && { *place_ = other.value; }

 private:
  Lane* place_;
};

template <class Lane>
struct LaneState {
  Array<Lane> values;

  template <class Handle, class... Indices>
  MC_INLINE LaneElement<Lane> operator()(const Handle& handle, Indices... indices) const {
    return LaneElement<Lane>(State<Lane>{values.first, array_stride}(handle, indices...));
  }
};

template <class Model>
concept HasLaneUpdate = requires(const Model model, LaneState<double> state, LaneValue<double> uniform) {
  model.update(state, 0, uniform);
};
template <class Model>
concept HasLaneReverse = requires(const Model model, LaneState<double> state, LaneValue<double> uniform) {
  model.reverse(state, 0, uniform, uniform);
};
template <class Model>
concept HasUpdate = HasLaneUpdate<Model> || requires(const Model model, State<double> state) {
  model.update(state, 0, 0.5);
};
template <class Model>
concept HasReverse = HasLaneReverse<Model> || requires(const Model model, State<double> state) {
  model.reverse(state, 0, 0.5, 0.5);
};
template <class Model>
concept HasTop = requires(const Model model, State<double> state) {
  model.top(state);
};
template <class Model>
concept HasBottom = requires(const Model model, State<double> state) {
  model.bottom(state);
};
template <class Model>
concept HasSteps = requires(const Model model) {
  model.steps();
};

/// The updates that make up a sweep.
template <class Model>
MC_INLINE int steps_of([[maybe_unused]] const Model& model) {
  if constexpr (HasSteps<Model>) {
    return model.steps();
  } else {
    return 1;
  }
}

/// In single precision a stream's uniform may round to 1, where floor(n * uniform) would be out of range.
template <class Lane>
MC_INLINE Lane under_one(Lane uniform) {
  if constexpr (is_single<Lane>) {
    return math::min(uniform, Lane(1 - 0x1p-24F));
  } else {
    return uniform;
  }
}

template <class Model, class Lane>
MC_INLINE void apply_update(const Model& model, Array<Lane> values, int step, Lane uniform) {
  if constexpr (HasLaneUpdate<Model>) {
    LaneState<Lane> state{values};
    model.update(state, step, LaneValue<Lane>(uniform));
  } else {
    const Spread<Lane> uniforms(uniform);
    for (int l = 0; l < width_of<Lane>; ++l) {
      auto state = state_of(values, l);
      model.update(state, step, uniforms.values[l]);
    }
  }
}

/// Returns a uniform with which the update would undo it.
template <class Model, class Lane>
MC_INLINE Lane apply_reverse(const Model& model, Array<Lane> values, int step, Lane uniform, Lane share) {
  if constexpr (HasLaneReverse<Model>) {
    LaneState<Lane> state{values};
    return under_one(
        value_of<Lane>(model.reverse(state, step, LaneValue<Lane>(uniform), LaneValue<Lane>(share))));
  } else {
    Spread<Lane> uniforms(uniform);
    const Spread<Lane> shares(share);
    for (int l = 0; l < width_of<Lane>; ++l) {
      auto state = state_of(values, l);
      uniforms.values[l] =
          static_cast<RealOf<Lane>>(model.reverse(state, step, uniforms.values[l], shares.values[l]));
    }
    return under_one(uniforms.lane());
  }
}

}  // namespace mc::detail
