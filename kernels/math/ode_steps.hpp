// What the ODE solvers share: their memory, and the control of each chain's step.
#pragma once

#include <manychain/kernels/math/lane.hpp>

namespace mc::detail::ode {

/// The places in `control`. For each goal a caller sets those before `step`, clears the rest, and makes the
/// point that of the bundle. It then ticks while a chain's time is short of its goal and it has steps left.
enum Control {
  time,
  goal,
  next_step,
  relative_tolerance,
  absolute_tolerance,
  steps_left,
  judged_columns,  ///< of the bundle, whose error the steps follow
  step,
  stage,
  substep,
  control_size
};

/// The size of `spare`, in bundles and in Jacobians.
inline constexpr int spare_bundles = 9, spare_jacobians = 3;

template <class M>
struct Slice {
  M array;
  int first;
  MC_INLINE auto& operator[](int index) const { return array[first + index]; }
};

/// A *bundle* has a row for each of the n states: its value, and then its derivatives in some inputs.
template <class M>
struct Solver {
  using Lane = std::remove_reference_t<decltype(M()[0])>;

  M jacobian;  ///< of the rates at the point, in the time and the state
  M bundle;
  M forcing;  ///< as a bundle: the rates at the point, and their own derivatives in the inputs
  M point;    ///< the time and the state
  M control, spare;
  int n, width;

  MC_INLINE MaskOf<Lane> is_running() const {
    return control[time] < control[goal] && control[steps_left] > Lane(0);
  }

  MC_INLINE int size() const { return n * width; }
  /// What is the same for all chains.
  MC_INLINE int count(Control place) const {
    return static_cast<int>(Spread<Lane>(control[place]).values[0]);
  }
  MC_INLINE Slice<M> part(int index) const { return {spare, index * size()}; }
  MC_INLINE Slice<M> matrix(int index) const { return {spare, spare_bundles * size() + index * n * (n + 1)}; }
  MC_INLINE Slice<M> change() const { return part(0); }
  MC_INLINE Slice<M> error() const { return part(1); }

  MC_INLINE void name_point(Lane at, Slice<M> offset) const {
    point[0] = at;
    for (int i = 0; i < n; ++i) point[1 + i] = bundle[i * width] + offset[i * width];
  }
  MC_INLINE void clear(Slice<M> offset) const {
    for (int k = 0; k < size(); ++k) offset[k] = Lane(0);
  }

  /// Of the bundle at the point, which is `offset` from it.
  MC_INLINE void take_rates(Slice<M> offset, Slice<M> rates) const {
    for (int j = 0; j < width; ++j) {
      for (int i = 0; i < n; ++i) {
        Lane sum = forcing[i * width + j];
        for (int k = 0; k < n && j > 0; ++k)
          sum = math::fma(jacobian[i * (n + 1) + 1 + k], bundle[k * width + j] + offset[k * width + j], sum);
        rates[i * width + j] = sum;
      }
    }
  }

  MC_INLINE void begin_step() const {
    control[step] =
        math::select(is_running(), math::min(control[next_step], control[goal] - control[time]), Lane(0));
  }
  MC_INLINE Lane step_end() const {
    return math::select(control[step] < control[goal] - control[time], control[time] + control[step],
                        control[goal]);
  }

  /// The largest error, in tolerances. A sensitivity is judged by the largest of its column, since it may
  /// be the small difference of two large terms.
  MC_INLINE Lane excess() const {
    const Lane relative = math::max(control[relative_tolerance], Lane(is_single<Lane> ? 4e-6 : 7e-15));
    Lane worst(0);
    for (int j = 0; j < count(judged_columns); ++j) {
      const auto size_of = [&](int i) {
        return math::abs(bundle[i * width + j]) + math::abs(change()[i * width + j]);
      };
      Lane largest(0);
      for (int i = 0; i < n && j > 0; ++i) largest = math::max(largest, size_of(i));
      for (int i = 0; i < n; ++i) {
        const Lane ratio = math::abs(error()[i * width + j]) /
                           (control[absolute_tolerance] + relative * (j == 0 ? size_of(i) : largest));
        // A state that is no number fails the step. A sensitivity that is none spoils only the gradient.
        worst = math::select(j == 0 ? ratio <= worst || math::is_nan(worst) : !(ratio > worst), worst, ratio);
      }
    }
    return worst;
  }

  /// Takes the step where its error allows, and sizes the next. A chain that is stuck has no steps left.
  MC_INLINE MaskOf<Lane> end_step(double exponent) const {
    const Lane worst = excess();
    const auto was_tried = is_running();
    const auto is_taken = was_tried && worst <= Lane(1);
    for (int k = 0; k < size(); ++k) bundle[k] += math::select(is_taken, change()[k], Lane(0));
    control[time] = math::select(is_taken, step_end(), control[time]);
    const Lane growth = Lane(0.9) * math::exp(Lane(exponent) * math::log(worst + Lane(1e-10)));
    Lane next = control[step] * math::select(growth > Lane(0.2), math::min(growth, Lane(5)), Lane(0.2));
    // A step that was cut short at the goal says little of the next.
    next = math::select(control[time] < control[goal], next, math::max(next, control[next_step]));
    control[next_step] = math::select(was_tried, next, control[next_step]);
    const auto can_move =
        control[time] + next > control[time] && next > Lane(1e-20) * (control[goal] - control[time]);
    control[steps_left] = math::select(
        was_tried, math::select(can_move, control[steps_left] - Lane(1), Lane(0)), control[steps_left]);
    return is_taken;
  }
};

}  // namespace mc::detail::ode
