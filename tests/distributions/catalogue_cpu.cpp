// The catalogue on vector lanes.
#include "distributions/catalogue.hpp"
#include "support/cpu_evaluator.hpp"

template mc::detail::Kernel mc::test::cpu_evaluator<mc::test::Catalogue>(Precision);
