// Floating-point arithmetic. Approximate instructions (ex2, rcp, ...) are computed exactly.
#include <cmath>

#include "lanewise.hpp"

namespace emu {
namespace {

template <class T>
bool floating(Instruction& i, const Opcode& op, const Operands& o) {
  const std::string& n = op.name();
  auto bind = [&]<class... In>(auto f) {
    const bool ftz = op.has("ftz"), sat = op.has("sat");
    const bool bound = !ftz && !sat ? map<In...>(i, o, f) : map<In...>(i, o, [=](In... x) {
      const T r = ftz ? flush(f(flush(x)...)) : f(x...);
      return sat ? saturate(r) : r;
    });
    if (bound) apply_rounding(i, op);
    return bound;
  };
  auto one = [&](auto f) { return bind.template operator()<T>(f); };
  auto two = [&](auto f) { return bind.template operator()<T, T>(f); };
  i.unit = sizeof(T) == 8 ? Fp64 : Fp32;
  if (n == "add") return two([](T a, T b) { return a + b; });
  if (n == "sub") return two([](T a, T b) { return a - b; });
  if (n == "mul") return two([](T a, T b) { return a * b; });
  if (n == "fma" || n == "mad")
    return bind.template operator()<T, T, T>([](T a, T b, T c) { return std::fma(a, b, c); });
  if (n == "abs") return one([](T a) { return std::abs(a); });
  if (n == "neg") return one([](T a) { return -a; });
  if (n == "copysign") return two([](T a, T b) { return std::copysign(b, a); });
  if (n == "min" || n == "max")
    return two([less = n == "min", nan = op.has("NaN")](T a, T b) {
      if (a != a || b != b) return nan ? a + b : a != a ? b : a;
      return (a < b || (a == b && std::signbit(a))) == less ? a : b;
    });
  if (n == "testp") {
    const int c = op.has("finite")       ? 0
                  : op.has("infinite")   ? 1
                  : op.has("number")     ? 2
                  : op.has("notanumber") ? 3
                  : op.has("normal")     ? 4
                                         : 5;
    return map<T>(i, o, [c](T a) {
      return std::array<bool, 6>{std::isfinite(a),
                                 std::isinf(a),
                                 a == a,
                                 a != a,
                                 std::isnormal(a) || a == 0,
                                 std::fpclassify(a) == FP_SUBNORMAL}[c];
    });
  }
  if (sizeof(T) == 4) i.unit = Special;
  if (n == "div") return two([](T a, T b) { return a / b; });
  if (n == "rcp") return one([](T a) { return 1 / a; });
  if (n == "sqrt") return one([](T a) { return std::sqrt(a); });
  if (n == "rsqrt") return one([](T a) { return T(1 / std::sqrt(double(a))); });
  if (n == "sin") return one([](T a) { return std::sin(a); });
  if (n == "cos") return one([](T a) { return std::cos(a); });
  if (n == "lg2") return one([](T a) { return std::log2(a); });
  if (n == "ex2") return one([](T a) { return std::exp2(a); });
  if (n == "tanh") return one([](T a) { return std::tanh(a); });
  return false;
}

}  // namespace

bool bind_floating(Instruction& i, const Opcode& op, const Operands& o) {
  const std::string type = op.types()[0];
  return type == "f32" ? floating<float>(i, op, o) : type == "f64" && floating<double>(i, op, o);
}

}  // namespace emu
