// They are one model, so that the kernels are compiled once.
#include "model/hard_models.hpp"

#include <manychain/sample.hpp>

namespace mc::test {
namespace {

struct HardModel {
  Hard which;
  Column y, sigma;
  Vector x;
  Positive scale;

  explicit HardModel(Builder& b)
      : which(static_cast<Hard>(b.integer("which"))), y(b.column("y")), sigma(b.column("sigma")) {
    const bool is_funnel =
        which == Hard::funnel || which == Hard::mild_funnel || which == Hard::non_centred_funnel;
    const bool is_schools = which == Hard::centred_schools || which == Hard::non_centred_schools;
    x = b.vector("x", which == Hard::lower_mode       ? 50
                      : which == Hard::wide_mode      ? 20
                      : is_funnel                     ? 10
                      : is_schools                    ? 9
                      : which == Hard::large_response ? 1
                                                      : 2);
    if (is_schools || which == Hard::large_response) scale = b.positive("scale");
  }

  template <class At>
  void density(At& at) const {
    const auto first = at(x, 0);
    const auto rest = at(x).segment(1, x.size() - 1);
    switch (which) {
      case Hard::funnel:
      case Hard::mild_funnel:
        at.prior(normal(first, 0, which == Hard::funnel ? 3 : 1));
        return at.prior(normal(rest, 0, at.value(exp(0.5 * first))));
      case Hard::centred_schools:
        at.prior(normal(first, 0, 5) + half_cauchy(at(scale), 5));
        return at.likelihood(normal(rest, first, at(scale)) + normal(y, rest, sigma));
      case Hard::non_centred_funnel: return at.prior(normal(first, 0, 3) + sum(normal(rest, 0, 1)));
      case Hard::non_centred_schools:
        at.prior(normal(first, 0, 5) + half_cauchy(at(scale), 5) + sum(normal(rest, 0, 1)));
        return at.likelihood(normal(y, first + at(scale) * rest, sigma));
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
      case Hard::large_constant: at.likelihood(1e7); return at.likelihood(normal(at(x), 3, 2));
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
  std::vector<double> y{28, 8, -3, 7, -1, 1, 18, 12};
  if (which == Hard::large_response) {
    y.resize(response_count);
    for (int row = 0; row < response_count; ++row) y[row] = 3e9 + response_noise(row);
  }
  Data data;
  data.set("which", static_cast<double>(which)).set("y", y).set("sigma", {15, 10, 16, 11, 9, 11, 10, 18});
  return sample<HardModel>(data, options);
}

}  // namespace mc::test
