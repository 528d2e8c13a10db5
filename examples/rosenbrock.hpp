// The Rosenbrock density, a thin curved ridge: x ~ N(1, 10) and y ~ N(x^2, 0.1), in variances.
// No one step size suits all of it, until warm-up learns a map that straightens it. It needs no data.
//   manychain run examples/rosenbrock.hpp
#include <manychain/model.hpp>

struct Rosenbrock {
  mc::Real x, y;

  explicit Rosenbrock(mc::Builder& b) : x(b.real("x")), y(b.real("y")) {}

  template <class At>
  MC_FN void density(At& at) const {
    at.likelihood(-(100 * mc::square(at(y) - mc::square(at(x))) + mc::square(1 - at(x))) / 20);
  }
};
