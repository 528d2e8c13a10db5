// The arithmetic of the IR, as a list of macro calls: the name, the number of operands, and the C++ for
// operands a, b and c. The evaluator compiles that text, and the generator prints it. None of it has a
// derivative: links carry those.
//
// It has no include guard, and each use defines MC_ANY, MC_REAL and MC_COMPARISON anew.

// Of ints and of reals.
MC_ANY(add, 2, a + b)
MC_ANY(subtract, 2, a - b)
MC_ANY(multiply, 2, (a)*b)
MC_ANY(negate, 1, -a)

MC_REAL(divide, 2, a / b)
MC_REAL(fma, 3, math::fma(a, b, c))
MC_REAL(abs, 1, math::abs(a))
MC_REAL(floor, 1, math::floor(a))
MC_REAL(sqrt, 1, math::sqrt(a))
MC_REAL(exp, 1, math::exp(a))
MC_REAL(exp_of_negative, 1, math::exp_of_negative(a))
MC_REAL(expm1, 1, math::expm1(a))
MC_REAL(log, 1, math::log(a))
MC_REAL(log1p, 1, math::log1p(a))
MC_REAL(log1p_of_fraction, 1, math::log1p_of_fraction(a))
MC_REAL(erfcx, 1, math::erfcx(a))
MC_REAL(sin, 1, math::sin(a))
MC_REAL(cos, 1, math::cos(a))
MC_REAL(atan, 1, math::atan(a))

MC_COMPARISON(less, 2, a < b)
MC_COMPARISON(less_equal, 2, a <= b)
MC_COMPARISON(equal, 2, a == b)

#undef MC_ANY
#undef MC_REAL
#undef MC_COMPARISON
