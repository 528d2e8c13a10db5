// The structures on vector lanes.
#include "model/structures.hpp"
#include "support/cpu_evaluator.hpp"

template mc::detail::Kernel mc::test::cpu_evaluator<mc::test::Structures>(Precision);
