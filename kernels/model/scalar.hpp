// Calls an ordinary C++ function of doubles from a model: in each CUDA thread, and on the CPU for one
// chain of a vector after another.
#pragma once

#include <cstdint>

#include <manychain/kernels/autodiff/logarithms.hpp>

namespace mc {
namespace detail {

template <Operand T>
MC_INLINE int size_of([[maybe_unused]] const T& operand) {
  if constexpr (VectorLike<T>)
    return operand.size();
  else
    return 1;
}

template <class Use, Operand T>
MC_INLINE void for_each_element(const T& operand, int& index, const Use& use) {
  for (int k = 0; k < size_of(operand); ++k) use(index++, element_of(operand, k));
}

/// Room for `count` doubles in a row. On a GPU the tape's lanes interleave the threads of a warp, but here
/// each thread has one piece, the same in every call. So no thread waits for another, or needs it to call.
template <class Tape>
MC_INLINE double* own_doubles(Tape& tape, [[maybe_unused]] int count) {
  if constexpr (Tape::inspects) MC_ON_HOST(return tape.inspector->allocate_arguments(count));
  auto* const first = tape.locals.from(-tape.used.arguments).first;
#ifdef __CUDA_ARCH__
  const int lane = threadIdx.x % warp_size;
  return reinterpret_cast<double*>(first - lane + lane * tape.used.arguments);
#else
  return reinterpret_cast<double*>(first + reinterpret_cast<std::uintptr_t>(first) % 8 / sizeof(*first));
#endif
}

/// Replaces `numbers`, the arguments, with the function's derivatives in them, and returns its value.
template <class Lane, class Function>
MC_NOINLINE Lane call_for_each_chain(const Function& function, Array<Lane> numbers, int count,
                                     double* arguments) {
  constexpr bool has_gradient = std::is_invocable_v<Function, const double*, double*>;
  double* const derivatives = arguments + count;
  Spread<Lane> results;
  for (int l = 0; l < width_of<Lane>; ++l) {
    for (int k = 0; k < count; ++k) {
      arguments[k] = Spread<Lane>(numbers[k]).values[l];
      derivatives[k] = 0;
    }
    if constexpr (has_gradient) {
      results.values[l] =
          static_cast<RealOf<Lane>>(function(static_cast<const double*>(arguments), derivatives));
      for (int k = 0; k < count; ++k) {
        Spread<Lane> spread(numbers[k]);
        spread.values[l] = static_cast<RealOf<Lane>>(derivatives[k]);
        numbers[k] = spread.lane();
      }
    } else {
      results.values[l] = static_cast<RealOf<Lane>>(function(static_cast<const double*>(arguments)));
    }
  }
  return results.lane();
}

}  // namespace detail

/// The value of function(x), or of function(x, gradient), where the array x holds the operands one
/// after another. The function may branch and loop as it likes. The gradient comes in as zeros.
template <class Function, detail::Operand... Operands>
requires(... || detail::Active<Operands>) MC_INLINE
    auto scalar(const Function& function, Operands... operands) {
  using Tape = detail::TapeOf<Operands...>;
  using Lane = typename Tape::Lane;
  constexpr bool has_gradient = std::is_invocable_v<Function, const double*, double*>;
  static_assert(
      has_gradient || std::is_invocable_v<Function, const double*>,
      "mc::scalar takes a function of (const double* x), or of (const double* x, double* gradient)");
  Tape* const tape = detail::tape_of(operands...);
  const int count = (... + detail::size_of(operands));
  const detail::Array<Lane> numbers = tape->take(count);
  int index = 0;
  (detail::for_each_element(
       operands, index, [&](int k, const auto& element) { numbers[k] = detail::value_of<Lane>(element); }),
   ...);

  if constexpr (Tape::inspects && has_gradient) {
    MC_ON_HOST(tape->inspector->note_supplied_gradient(function, std::span(numbers.first, count)));
  } else if constexpr (Tape::inspects) {
    MC_ON_HOST(tape->inspector->has_gradient = false);
  }
  double* const arguments = detail::own_doubles(*tape, 2 * count);
  const detail::Variable<Tape> result(tape, detail::call_for_each_chain(function, numbers, count, arguments),
                                      tape->new_slot());
  if constexpr (has_gradient) {
    const auto connect = [&](int k, const auto& element) {
      tape->connect(result.slot, detail::Variable<Tape>(tape, numbers[k], detail::constant_slot) * element);
    };
    index = 0;
    (detail::for_each_element(operands, index, connect), ...);
  }
  return result;
}

}  // namespace mc
