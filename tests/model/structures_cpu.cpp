// The structures on vector lanes.
#include "model/long_rows.hpp"
#include "model/matrix_model.hpp"
#include "model/structures.hpp"
#include "support/cpu_evaluator.hpp"

template mc::detail::Kernel mc::test::cpu_evaluator<mc::test::Structures>(Precision);
template mc::detail::Kernel mc::test::cpu_evaluator<mc::test::LongRows>(Precision);
template mc::detail::Kernel mc::test::cpu_evaluator<mc::test::Scattered>(Precision);
template mc::detail::Kernel mc::test::cpu_evaluator<mc::test::MatrixModel>(Precision);
template mc::detail::Kernel mc::test::cpu_evaluator<mc::test::SolvingModel>(Precision);
