// They are one model, so that the kernels are compiled once.
#include "model/hard_models.hpp"

#include <manychain/sample.hpp>

namespace mc::test {
namespace {

struct HardModel {
  Hard which;
  Column y;
  Vector x;
  Positive scale;

  explicit HardModel(Builder& b) : which(static_cast<Hard>(b.integer("which"))), y(b.column("y")) {
    x = b.vector("x", which == Hard::lower_mode  ? 50
                      : which == Hard::wide_mode ? 20

                      : which == Hard::large_response ? 1
                                                      : 2);
    if (which == Hard::large_response) scale = b.positive("scale");
  }

  template <class At>
  void density(At& at) const {
    const auto first = at(x, 0);
    const auto rest = at(x).segment(1, x.size() - 1);
    switch (which) {
      case Hard::rosenbrock:
        return at.likelihood(-(100 * square(rest[0] - square(first)) + square(1 - first)) / 20);
      case Hard::two_modes:
      case Hard::distant_mode:
        return at.likelihood(log_sum_exp(sum(normal(at(x), which == Hard::two_modes ? -10 : 0, 1)),
                                         sum(normal(at(x), which == Hard::two_modes ? 10 : 40, 1))));
      case Hard::lower_mode:
        return at.likelihood(where(first > 0, normal(first, 1.5, 0.025) + sum(normal(rest, 0, 0.025)),
                                   normal(first, -1.5, 0.25) + sum(normal(rest, 0, 0.25))));
      case Hard::massless_mode:
        return at.likelihood(normal(rest[0], 0, 0.025) +
                             where(first > 0, normal(first, 1.5, 0.025), normal(first, -1.5, 0.025) - 100));
      case Hard::wide_mode:
        return at.likelihood(log_mix(0.99, sum(normal(at(x), -4, 1)), sum(normal(at(x), 0.5, 0.3))));
      case Hard::large_constant: at.prior(1e7); return at.prior(normal(at(x), 3, 2));
      case Hard::large_likelihood: at.likelihood(1e7); return at.likelihood(normal(at(x), 3, 2));
      case Hard::large_response: return at.likelihood(normal(y, first, at(scale)));
      case Hard::narrow_support:
        return at.prior(uniform(first, 1e6 - 100, 1e6 + 100) + normal(first, 1e6, 2) + normal(rest[0], 0, 1));
      case Hard::without_gradient:
        return at.likelihood(
            scalar([](const double* p) { return p[0] < 0 ? -infinity : -p[0] - p[1] * p[1] / 2; }, at(x)));
    }
  }
};

}  // namespace

Fit sample_hard(Hard which, const Options& options) {
  std::vector<double> y(response_count);
  for (int row = 0; row < response_count; ++row) y[row] = 3e9 + response_noise(row);
  Data data;
  data.set("which", static_cast<double>(which)).set("y", y);
  return sample<HardModel>(data, options);
}

}  // namespace mc::test
