// From unconstrained coordinates to the declared parameters, with the log Jacobian. They are Stan's
// transforms, so a density on a constrained parameter means what it means there.
#pragma once

#include <manychain/kernels/autodiff/special_functions.hpp>
#include <manychain/kernels/model/parameters.hpp>

namespace mc::detail {

/// log(p (1 - p)) of p = inverse_logit(x): the log derivative of that map.
struct LogLogisticDerivative {
  MC_AT(1)(L x) {
    const math::Logistic<L> p(x);
    return {p.log_value + p.log_complement, {p.complement - p.value}};
  }
};

template <class Tape>
class Transforms {
 public:
  using Lane = typename Tape::Lane;
  using Value = Variable<Tape>;
  using Kind = Declaration::Kind;

  Tape tape;
  Lane log_jacobian = Lane(0);

  MC_INLINE Transforms(const Tape& initial, Array<Lane> position, Array<Lane> values)
      : tape(initial), position_(position), values_(values) {}

  MC_INLINE void apply_to(const Declaration& declared) {
    switch (declared.kind) {
      case Kind::free:
        for (int k = 0; k < declared.coordinates; ++k) {
          values_[declared.first_slot + k] = position_[declared.first_coordinate + k];
        }
        return;
      case Kind::integer: return integer(declared);
      case Kind::between: return between(declared);
      case Kind::simplex: return simplex(declared);
      case Kind::correlation:
      case Kind::covariance: return matrix(declared);
      case Kind::periodic: return periodic(declared);
      case Kind::derived: return;
      default: return one_sided(declared);
    }
  }

 private:
  MC_INLINE Value coordinate(const Declaration& declared, int index) {
    return {&tape, position_[declared.first_coordinate + index], declared.first_slot + index};
  }

  /// The same, and it stays in its slot for logarithms.hpp to read.
  MC_INLINE Value kept_coordinate(const Declaration& declared, int index) {
    const Value free = coordinate(declared, index);
    values_[free.slot] = free.value;
    return free;
  }

  template <class T>
  MC_INLINE void set(const Declaration& declared, int index, const T& expression) {
    const int slot = declared.value_slot() + index;
    values_[slot] = value_of<Lane>(expression);
    if constexpr (Expression<T>) tape.connect(slot, expression);
  }

  MC_INLINE Value value_set(const Declaration& declared, int index) {
    const int slot = declared.value_slot() + index;
    return {&tape, values_[slot], slot};
  }

  template <class T>
  MC_INLINE void add(const T& log_derivative) {
    log_jacobian += log_derivative.value;
    tape.add_gradient(log_derivative, Lane(1));
  }

  MC_INLINE Value bound(const Affine& affine) {
    Value total(&tape, affine.constant);
    MC_NO_UNROLL
    for (int k = 0; k < affine.terms; ++k) {
      total += affine.factors[k] * Value(&tape, values_[affine.slots[k]], affine.slots[k]);
    }
    return total;
  }

  /// Each element lies an exponential away from its bound, or if ordered from the element before.
  MC_INLINE void one_sided(const Declaration& declared) {
    const bool is_ordered = declared.kind == Kind::ordered || declared.kind == Kind::ordered_above;
    const int sign = declared.kind == Kind::below ? -1 : 1;
    Value base = bound(declared.kind == Kind::below ? declared.upper : declared.lower);
    int first = 0;
    if (declared.kind == Kind::ordered && declared.coordinates > 0) {
      set(declared, first++, coordinate(declared, 0));
      base = value_set(declared, 0);
    }
    MC_NO_UNROLL
    for (int k = first; k < declared.coordinates; ++k) {
      set(declared, k, base + sign * mc::exp(kept_coordinate(declared, k)));
      if (is_ordered) base = value_set(declared, k);
      add(coordinate(declared, k));
    }
  }

  /// A proposal may step out of range, and is then rejected.
  MC_INLINE void integer(const Declaration& declared) {
    const Lane lower = value_of<Lane>(declared.lower.constant);
    const Lane upper = value_of<Lane>(declared.upper.constant);
    for (int k = 0; k < declared.coordinates; ++k) {
      const Lane value = values_[declared.first_slot + k] = position_[declared.first_coordinate + k];
      log_jacobian += math::select(value >= lower && value <= upper && math::floor(value) == value, Lane(0),
                                   Lane(-math::infinity));
    }
  }

  MC_INLINE void between(const Declaration& declared) {
    const Value lower = bound(declared.lower);
    const auto width = bound(declared.upper) - lower;
    add(declared.coordinates * mc::log(width));
    MC_NO_UNROLL
    for (int k = 0; k < declared.coordinates; ++k) {
      set(declared, k, lower + width * mc::inverse_logit(kept_coordinate(declared, k)));
      add(detail::apply<LogLogisticDerivative>(coordinate(declared, k)));
    }
  }

  /// Stick breaking, shifted so that coordinates of 0 give equal shares. The gradient passes through the
  /// logarithms, which do not underflow.
  MC_INLINE void simplex(const Declaration& declared) {
    Lane rest(1);
    Value log_rest(&tape, 0);
    MC_NO_UNROLL
    for (int k = 0; k < declared.coordinates; ++k) {
      const Value free = coordinate(declared, k);
      const Lane after(declared.coordinates - k);
      const math::Logistic<Lane> share(free.value - math::log(after));
      const auto log_share = function_of(free, share.log_value, share.complement);
      const auto log_left = function_of(free, share.log_complement, -share.value);
      set_share(declared, k, rest * share.value, log_rest + log_share);
      rest *= share.complement;
      log_rest += log_left;
      add(log_share + (declared.coordinates - k) * log_left);
    }
    set_share(declared, declared.coordinates, rest, log_rest);
  }

  template <class T>
  MC_INLINE void set_share(const Declaration& declared, int index, Lane share, const T& log_share) {
    const int log_index = index - declared.inner_slots();
    set(declared, log_index, log_share);
    set(declared, index, function_of(value_set(declared, log_index), share, share));
  }

  /// The angle of a point in the plane, so that no move meets a seam. The point's radius is log-normal, which
  /// keeps it from the origin and adds nothing to the evidence.
  MC_INLINE void periodic(const Declaration& declared) {
    constexpr double radius_sd = 0.2;
    const Value x = coordinate(declared, 0);
    const Value y = coordinate(declared, 1);
    const Lane lower = value_of<Lane>(declared.lower.constant);
    const Lane upper = value_of<Lane>(declared.upper.constant);
    const Lane per_radian = (upper - lower) * Lane(0.5 / math::pi);
    const auto angle = mc::atan2(y, x);
    const Lane value = Lane(0.5) * (lower + upper) + per_radian * angle.value;
    set(declared, 0, function_of(angle, math::min(math::max(value, lower), upper), per_radian));
    const auto log_square = mc::log(mc::square(x) + mc::square(y));
    const Lane pull = Lane(0.125 / (radius_sd * radius_sd)) * log_square.value;
    const Lane constant = math::log(per_radian / Lane(radius_sd)) - Lane(math::log_root_two_pi);
    add(function_of(log_square, constant - (pull + Lane(1)) * log_square.value, Lane(-2) * pull - Lane(1)));
  }

  static MC_INLINE int in_factor(const Declaration& declared, int i, int j) {
    return i * declared.order + j - declared.inner_slots();
  }

  MC_INLINE void matrix(const Declaration& declared) {
    const bool is_correlation = declared.kind == Kind::correlation;
    is_correlation ? correlation(declared) : covariance(declared);
    const int order = declared.is_product ? declared.order : 0;
    const auto factor = [&](int i, int j) { return value_set(declared, in_factor(declared, i, j)); };
    MC_NO_UNROLL
    for (int i = 0; i < order; ++i) {
      MC_NO_UNROLL
      for (int j = 0; j <= i; ++j) {
        const bool is_one = is_correlation && i == j;
        Value sum(&tape, is_one ? 1 : 0);
        MC_NO_UNROLL
        for (int k = 0; k <= j && !is_one; ++k) sum += factor(i, k) * factor(j, k);
        set(declared, i * order + j, sum);
        if (j < i) set(declared, j * order + i, sum);
      }
      add((order - i - (is_correlation ? 1 : 0)) * mc::log(factor(i, i)) +
          (is_correlation ? 0 : math::log_two));
    }
  }

  /// Each row has length 1. The coordinates are the inverse tanh of the partial correlations.
  MC_INLINE void correlation(const Declaration& declared) {
    int next = 0;
    MC_NO_UNROLL
    for (int i = 0; i < declared.order; ++i) {
      Value rest(&tape, 1);
      MC_NO_UNROLL
      for (int j = 0; j < i; ++j) {
        const Value free = coordinate(declared, next++);
        const auto log_one_less_square = detail::apply<LogLogisticDerivative>(2 * free) + 2 * math::log_two;
        set(declared, in_factor(declared, i, j), rest * mc::tanh(free));
        rest *= mc::exp(0.5 * log_one_less_square);
        add(0.5F * static_cast<float>(i - j + 1) * log_one_less_square);
      }
      finish_row(declared, i, rest);
    }
  }

  MC_INLINE void covariance(const Declaration& declared) {
    int next = 0;
    MC_NO_UNROLL
    for (int i = 0; i < declared.order; ++i) {
      MC_NO_UNROLL
      for (int j = 0; j < i; ++j) set(declared, in_factor(declared, i, j), coordinate(declared, next++));
      add(coordinate(declared, next));
      finish_row(declared, i, mc::exp(coordinate(declared, next++)));
    }
  }

  template <class T>
  MC_INLINE void finish_row(const Declaration& declared, int row, const T& diagonal) {
    set(declared, in_factor(declared, row, row), diagonal);
    for (int j = row + 1; j < declared.order; ++j) set(declared, in_factor(declared, row, j), 0);
  }

  Array<Lane> position_, values_;
};

template <class Lane>
struct Transformed {
  TapeSize used;
  Lane log_jacobian;
};

/// Out of line, so that every kind of transform is compiled once and not into each kernel. The tape
/// goes by value, so that the caller's can stay in registers.
template <class Tape, class Lane>
MC_OUTLINE Transformed<Lane> transform_apart(TapeCore<Lane> core, const Declaration* declarations, int count,
                                             Array<Lane> position, Array<Lane> values) {
  Transforms<Tape> transforms(Tape(core), position, values);
  MC_NO_UNROLL
  for (int index = 0; index < count; ++index) transforms.apply_to(declarations[index]);
  return {transforms.tape.used, transforms.log_jacobian};
}

template <class Tape, class Lane>
MC_INLINE Transformed<Lane> transform_all(const Tape& tape, const Declaration* declarations, int count,
                                          Array<Lane> position, Array<Lane> values) {
  return transform_apart<Tape>(tape.core(), declarations, count, position, values);
}

}  // namespace mc::detail
