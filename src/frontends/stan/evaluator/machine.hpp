// The evaluator's loop, on any lane. With a `Host` it checks every access, and can print, reject and draw.
#pragma once

#include <manychain/kernels/generated/target.hpp>

#include "frontends/stan/evaluator/bytecode.hpp"
#include "frontends/stan/evaluator/decompositions.hpp"
#include "frontends/stan/ir/integers.hpp"

namespace mc::detail::stan {

struct NoHost {};

template <class Lane, class Host = NoHost>
struct Machine {
  static constexpr bool is_checked = !std::is_same_v<Host, NoHost>;

  const Bytecode& program;
  int* of_ints;
  double* of_numbers;
  Lane* of_lanes;
  void* const* arrays;
  const int* capacities;
  Lane* tape;
  long tape_size;
  bool may_overflow;
  Totals<Lane> totals;
  Host* host = nullptr;

  template <class T>
  T* array(int index) const {
    return static_cast<T*>(arrays[index]);
  }
  bool has(const Step& step) const {
    if constexpr (is_checked) {
      const bool is_inside = of_ints[step.a] >= 0 && of_ints[step.a] < capacities[step.c];
      host->has_strayed = host->has_strayed || !is_inside;
      return is_inside;
    } else {
      return true;
    }
  }
  static MaskOf<Lane> holds(Lane condition) { return condition > Lane(0); }
  static Lane indicator(MaskOf<Lane> mask) { return math::select(mask, Lane(1), Lane(0)); }

  template <class T>
  __attribute__((noinline)) void special(const Step& step, T* file) const {
    const Node& node = program.details[step.c];
    const auto operand = [&](std::size_t k) {
      return file[node.operands[std::min(k, node.operands.size() - 1)] / 3];
    };
    special_function(static_cast<Special>(node.which), operand(0), operand(1), operand(2), file + step.to);
  }

  template <class T>
  __attribute__((noinline)) void dense(const Step& step) const {
    const Node& node = program.details[step.c];
    T* matrices[most_dense_arrays] = {};
    for (std::size_t k = 0; k < node.arrays.size(); ++k) matrices[k] = array<T>(node.arrays[k]);
    decomposition<T>(node.which, node.number != 0)(matrices, of_ints[step.a],
                                                   of_ints[node.operands.back() / 3]);
  }

  /// Returns false if the host has stopped it, or the tape is full.
  __attribute__((flatten, noinline)) bool run() {
    int* const i = of_ints;
    double* const n = of_numbers;
    Lane* const l = of_lanes;
    const Step* const first = program.steps.data();
    long top = 0;
    TapeRoom room(tape_size);
    for (const Step* next = first;;) {
      const Step& s = *next++;
      if constexpr (is_checked) host->count(s);
      switch (s.code) {
#define MC_STEP(name, form, arity, file, result, ...)            \
  case step_code(Op::name, form): {                              \
    [[maybe_unused]] const auto a = file(s.a);                   \
    [[maybe_unused]] const auto b = file(arity > 1 ? s.b : s.a); \
    [[maybe_unused]] const auto c = file(arity > 2 ? s.c : s.a); \
    result(__VA_ARGS__);                                         \
    break;                                                       \
  }
#define MC_INT(k) \
  std::int64_t { i[k] }
#define MC_NUMBER(k) n[k]
#define MC_LANE(k) l[k]
#define MC_REAL(name, arity, ...)                                  \
  MC_STEP(name, numbers, arity, MC_NUMBER, n[s.to] =, __VA_ARGS__) \
  MC_STEP(name, lanes, arity, MC_LANE, l[s.to] =, __VA_ARGS__)
#define MC_ANY(name, arity, ...) \
  MC_STEP(name, ints, arity, MC_INT, i[s.to] = wrapped_int, __VA_ARGS__) MC_REAL(name, arity, __VA_ARGS__)
#define MC_COMPARISON(name, arity, ...)                            \
  MC_STEP(name, ints, arity, MC_INT, i[s.to] =, __VA_ARGS__)       \
  MC_STEP(name, numbers, arity, MC_NUMBER, i[s.to] =, __VA_ARGS__) \
  MC_STEP(name, lanes, arity, MC_LANE, l[s.to] = indicator, __VA_ARGS__)
#include "frontends/stan/ir/arithmetic.hpp"
#undef MC_STEP
#undef MC_INT
#undef MC_NUMBER
#undef MC_LANE
        case step_code(Op::constant, ints): i[s.to] = s.a; break;
        case step_code(Op::constant, numbers): n[s.to] = program.constants[s.a]; break;
        case step_code(Op::quotient, ints): i[s.to] = quotient_of(i[s.a], i[s.b]); break;
        case step_code(Op::remainder, ints): i[s.to] = remainder_of(i[s.a], i[s.b]); break;
        case step_code(Op::both, ints): i[s.to] = i[s.a] & i[s.b]; break;
        case step_code(Op::both, lanes): l[s.to] = l[s.a] * l[s.b]; break;
        case step_code(Op::either, ints): i[s.to] = i[s.a] | i[s.b]; break;
        case step_code(Op::either, lanes): l[s.to] = math::max(l[s.a], l[s.b]); break;
        case step_code(Op::negation, ints): i[s.to] = 1 - i[s.a]; break;
        case step_code(Op::negation, lanes): l[s.to] = Lane(1) - l[s.a]; break;
        case step_code(Op::select, ints): i[s.to] = i[s.a] != 0 ? i[s.b] : i[s.c]; break;
        case step_code(Op::select, numbers): n[s.to] = i[s.a] != 0 ? n[s.b] : n[s.c]; break;
        case step_code(Op::select, lanes): l[s.to] = math::select(holds(l[s.a]), l[s.b], l[s.c]); break;
        case step_code(Op::to_real, ints): n[s.to] = i[s.a]; break;
        case step_code(Op::to_integer, numbers): i[s.to] = truncated_int(n[s.a]); break;
        case step_code(Op::spread, ints): l[s.to] = Lane(i[s.a]); break;
        case step_code(Op::spread, numbers): l[s.to] = Lane(n[s.a]); break;
        case step_code(Op::any, ints): i[s.to] = i[s.a]; break;
        case step_code(Op::any, lanes): i[s.to] = (is_checked && s.b == 1) || math::any(holds(l[s.a])); break;
        case step_code(Op::special, numbers): special(s, n); break;
        case step_code(Op::special, lanes): special(s, l); break;
        case step_code(Op::epsilon, numbers): n[s.to] = std::numeric_limits<double>::epsilon(); break;
        case step_code(Op::epsilon, lanes):
          l[s.to] = Lane(std::numeric_limits<RealOf<Lane>>::epsilon());
          break;
        case step_code(Op::weight, lanes): l[s.to] = totals.weights[s.b]; break;
        case step_code(Op::load, ints): i[s.to] = has(s) ? array<int>(s.c)[i[s.a]] : 0; break;
        case step_code(Op::load, numbers): n[s.to] = has(s) ? array<double>(s.c)[i[s.a]] : 0; break;
        case step_code(Op::load, lanes): l[s.to] = has(s) ? array<Lane>(s.c)[i[s.a]] : Lane(0); break;
        // clang-format off
        case step_code(Op::store, ints): if (has(s)) array<int>(s.c)[i[s.a]] = i[s.b]; break;
        case step_code(Op::store, numbers): if (has(s)) array<double>(s.c)[i[s.a]] = n[s.b]; break;
        case step_code(Op::store, lanes): if (has(s)) array<Lane>(s.c)[i[s.a]] = l[s.b]; break;
        case add_to_lane: if (has({.a = s.a, .c = s.to})) array<Lane>(s.to)[i[s.a]] += l[s.b]; break;
        case jump_unless: if (i[s.a] == 0) next = first + s.to; break;
        case next_turn: if (++i[s.a] < i[s.b]) next = first + s.to; break;
        // clang-format on
        case gather_step: l[s.to] = gather(array<int>(s.c), l[s.a], capacities[s.c]); break;
        // NOLINTBEGIN(bugprone-branch-clone): a Runner's lane is a double
        case gather_step + 1: l[s.to] = gather(array<double>(s.c), l[s.a], capacities[s.c]); break;
        case gather_step + 2: l[s.to] = gather(array<Lane>(s.c), l[s.a], capacities[s.c]); break;
        case scatter_step: scatter(array<Lane>(s.c), l[s.a], capacities[s.c], l[s.b]); break;
        case step_code(Op::dense, numbers): dense<double>(s); break;
        case step_code(Op::dense, lanes): dense<Lane>(s); break;
        // NOLINTEND(bugprone-branch-clone)
        case step_code(Op::push, ints):
        case step_code(Op::push, numbers):
        case step_code(Op::push, lanes):
          if constexpr (is_checked) host->make_room(top + 1);
          if (top == tape_size) return false;
          if (s.code == step_code(Op::push, ints)) {
            put_int(tape[top++], i[s.a]);
          } else {
            tape[top++] = s.code == step_code(Op::push, lanes) ? l[s.a] : Lane(n[s.a]);
          }
          break;
        case step_code(Op::room, ints): i[s.to] = is_checked || !may_overflow || room.is_left(top); break;
        case step_code(Op::pop, ints): i[s.to] = int_in(tape[--top]); break;
        case step_code(Op::pop, numbers): n[s.to] = Spread<Lane>(tape[--top]).values[0]; break;
        case step_code(Op::pop, lanes): l[s.to] = tape[--top]; break;
        case step_code(Op::target, lanes): totals.parts[s.b] += l[s.a]; break;
        case jump: next = first + s.to; break;
        case stop: return true;
        default:
          if constexpr (is_checked) {
            if (!host->serve(s)) return false;
          } else {
            __builtin_unreachable();
          }
      }
    }
  }
};

}  // namespace mc::detail::stan
