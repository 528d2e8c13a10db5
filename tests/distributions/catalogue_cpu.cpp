// The catalogue and the laws of matrices on vector lanes.
#include "distributions/catalogue.hpp"
#include "distributions/matrix_laws.hpp"
#include "support/cpu_evaluator.hpp"

template mc::detail::Kernel mc::test::cpu_evaluator<mc::test::Catalogue>(Precision);
template mc::detail::Kernel mc::test::cpu_evaluator<mc::test::MatrixLaws>(Precision);
