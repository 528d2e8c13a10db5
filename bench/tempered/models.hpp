// The benchmark's targets that are not among the examples. Each has a uniform prior on a box.
#include <manychain/model.hpp>

struct Targets {
  enum Which { eggbox, shells, log_gamma, two_widths, rosenbrock } which;
  mc::Number lower, upper;
  mc::Column shape;  // of two_widths: the narrow mode's weight, the two sds, and their distance from 0
  mc::Vector x;

  explicit Targets(mc::Builder& b)
      : which(static_cast<Which>(b.integer("which"))),
        lower(b.number("lower")),
        upper(b.number("upper")),
        shape(b.has("shape") ? b.column("shape", 4) : mc::Column()),
        x(b.vector("x", b.integer("dimension"), mc::between(lower, upper))) {}

  template <class At>
  MC_FN void density(At& at) const {
    const auto v = at(x);
    const auto skewed = [](auto z) { return z - mc::exp(z); };
    const auto shell = [&](double middle) {
      return mc::normal(mc::sqrt(mc::square(v[0] - middle) + mc::square(v[1])), 2, 0.1);
    };
    at.prior(mc::uniform(v, lower, upper));
    switch (which) {
      case eggbox: return at.likelihood(mc::pow(2 + mc::cos(v[0] / 2) * mc::cos(v[1] / 2), 5));
      case shells: return at.likelihood(mc::log_sum_exp(shell(-3.5), shell(3.5)));
      case log_gamma:
        at.likelihood(mc::log_mix(0.5, skewed(v[0] - 10), skewed(v[0] + 10)));
        at.likelihood(mc::log_mix(0.5, mc::normal(v[1], 10, 1), mc::normal(v[1], -10, 1)));
        at.likelihood(skewed(v.segment(2, 4) - 10));
        return at.likelihood(mc::normal(v.segment(6, 4), 10, 1));
      case two_widths:
        return at.likelihood(mc::log_mix(shape[0], mc::sum(mc::normal(v, shape[3], shape[1])),
                                         mc::sum(mc::normal(v, -shape[3], shape[2]))));
      case rosenbrock: return at.likelihood(mc::normal(v[0], 1, 1) + mc::normal(v[1], mc::square(v[0]), 0.1));
    }
  }
};
