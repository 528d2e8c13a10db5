// Lanes take their arithmetic from ir/arithmetic.hpp, written out. Reals of data alone are mostly in tables
// by now, so all but their four operations are calls.
#include "frontends/stan/jit/arithmetic.hpp"

#include <stdexcept>

#include "frontends/stan/ir/integers.hpp"
#include "frontends/stan/jit/callbacks.hpp"

namespace mc::detail::stan::jit {
namespace {

/// Calls use(a Symbolic) with the chains' precision.
template <class Use>
auto in_precision(const LaneWriter& out, const Use& use) {
  return out.vectors.real_bytes == sizeof(float) ? use(Symbolic<float>()) : use(Symbolic<double>());
}

template <class Lane>
Value on_lanes(Op op, Lane a, Lane b, Lane c) {
  switch (op) {
#define MC_ANY(name, arity, ...) \
  case Op::name:                 \
    return (__VA_ARGS__).value;
#define MC_REAL MC_ANY
#define MC_COMPARISON MC_ANY
#include "frontends/stan/ir/arithmetic.hpp"
    default: throw std::logic_error("the JIT has no form of this operation on lanes");
  }
}

Callback callback_for(Op op) {
  switch (op) {
#define MC_REAL(name, arity, ...)                                      \
  case Op::name:                                                       \
    return [](Frame& frame) {                                          \
      const auto a = frame.arguments[0].as<double>();                  \
      [[maybe_unused]] const auto b = frame.arguments[1].as<double>(); \
      [[maybe_unused]] const auto c = frame.arguments[2].as<double>(); \
      frame.arguments[0].set(__VA_ARGS__);                             \
    };
#define MC_ANY(...)
#define MC_COMPARISON(...)
#include "frontends/stan/ir/arithmetic.hpp"
    case Op::quotient:
      return [](Frame& frame) {
        frame.arguments[0].set(quotient_of(frame.arguments[0].as<int>(), frame.arguments[1].as<int>()));
      };
    case Op::remainder:
      return [](Frame& frame) {
        frame.arguments[0].set(remainder_of(frame.arguments[0].as<int>(), frame.arguments[1].as<int>()));
      };
    case Op::to_integer:
      return [](Frame& frame) { frame.arguments[0].set(truncated_int(frame.arguments[0].as<double>())); };
    default: throw std::logic_error("the JIT has no form of this operation");
  }
}

Value on_scalars(LaneWriter& out, const Node& node, const std::vector<Value>& in) {
  const auto apply = [&](Action action) {
    return node.kind == Kind::real ? out.apply(action, in[0], in[1]) : out.on_integers(action, in[0], in[1]);
  };
  switch (node.op) {
    case Op::add: return apply(Action::add);
    case Op::subtract: return apply(Action::subtract);
    case Op::multiply: return apply(Action::multiply);
    case Op::divide: return out.apply(Action::divide, in[0], in[1]);
    case Op::negate:
      return node.kind == Kind::real ? out.apply(Action::bit_xor, in[0], number(out, -0.0))
                                     : out.apply(Action::subtract, out.integer(0), in[0]);
    case Op::less: return out.compare(Action::less, in[0], in[1]);
    case Op::less_equal: return out.compare(Action::less_equal, in[0], in[1]);
    case Op::equal: return out.compare(Action::equal, in[0], in[1]);
    default: out.call(callback_for(node.op), in); return out.result(type_of(node.kind, false));
  }
}

Value converted(Writer& out, Action action, Type type, Value value) {
  return out.apply(action, type, {value, none, none});
}

Value spread(LaneWriter& out, Kind kind, Value value) {
  if (out.type_of(value) == Type::integer) value = converted(out, Action::to_word, Type::word, value);
  value = converted(out, Action::to_lane, Type::lane, value);
  return kind == Kind::truth ? out.compare(Action::less, lane(out, 0), value) : value;
}

}  // namespace

Value number(Writer& out, double value) {
  return out.constant(Type::word, std::bit_cast<std::int64_t>(value));
}

Value lane(LaneWriter& out, double value) {
  return in_precision(out, [&]<class Lane>(Lane) { return Lane(value).value; });
}

Value computed(LaneWriter& out, const Node& node, const std::vector<Value>& operands) {
  const auto in = [&](std::size_t k) { return operands[std::min(k, operands.size() - 1)]; };
  switch (node.op) {
    case Op::both: return out.apply(Action::bit_and, in(0), in(1));
    case Op::either: return out.apply(Action::bit_or, in(0), in(1));
    case Op::negation:
      return node.is_varying ? out.apply(Action::negation, in(0))
                             : out.apply(Action::bit_xor, in(0), out.integer(1));
    case Op::select:
      if (out.type_of(in(1)) != Type::mask) return out.select(in(0), in(1), in(2));
      return out.apply(Action::bit_or, out.apply(Action::bit_and, in(0), in(1)),
                       out.apply(Action::bit_and, out.apply(Action::negation, in(0)), in(2)));
    case Op::any:
      return out.type_of(in(0)) == Type::mask ? converted(out, Action::any, Type::integer, in(0)) : in(0);
    case Op::to_real: return converted(out, Action::to_word, Type::word, in(0));
    case Op::spread: return spread(out, node.kind, in(0));
    case Op::epsilon:
      if (!node.is_varying) return number(out, std::numeric_limits<double>::epsilon());
      return in_precision(
          out, []<class Lane>(Lane) { return Lane(std::numeric_limits<RealOf<Lane>>::epsilon()).value; });
    default: break;
  }
  if (!node.is_varying) return on_scalars(out, node, operands);
  return in_precision(out, [&]<class Lane>(Lane) {
    return on_lanes(node.op, Lane::of(in(0)), Lane::of(in(1)), Lane::of(in(2)));
  });
}

std::vector<Value> special_results(LaneWriter& out, const Node& node, std::vector<Value> operands) {
  const auto which = static_cast<Special>(node.which);
  if (node.is_varying && which <= Special::log_rising) {
    return in_precision(out, [&]<class Lane>(Lane) {
      const Lane a = Lane::of(operands.front());
      const auto found =
          which == Special::log_gamma ? math::log_gamma(a) : math::log_rising(a, Lane::of(operands.back()));
      return std::vector{found.value.value, found.derivative.value};
    });
  }
  operands.resize(3, Value{operands.back()});
  operands.insert(operands.begin(), out.integer(node.which));
  out.call(node.is_varying ? out.vectors.special : call_special<double>, operands);
  std::vector<Value> results(most_special_results);
  for (std::size_t k = 0; k < results.size(); ++k)
    results[k] = out.result(type_of(Kind::real, node.is_varying), k);
  return results;
}

void add_to_sum(LaneWriter& out, const SumVariables& sum, Value term) {
  SumVariables now;
  for (std::size_t k = 0; k < sum.size(); ++k) now[k] = out.apply(Action::copy, sum[k]);
  now = in_precision(out, [&]<class Lane>(Lane) {
    auto own = std::bit_cast<Sum<Lane>>(now);
    own += Lane::of(term);
    return std::bit_cast<SumVariables>(own);
  });
  for (std::size_t k = 0; k < sum.size(); ++k) out.assign(sum[k], now[k]);
}

}  // namespace mc::detail::stan::jit
