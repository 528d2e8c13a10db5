// An existing likelihood, used as it is: Weibull lifetimes, some of them censored.
//   manychain run examples/survival.hpp examples/data/survival.csv
#include <cmath>

#include <manychain/model.hpp>

/// Plain C++, with its own gradient. MC_FN is `__host__ __device__ inline`, for the GPU.
MC_FN double weibull_log_likelihood(double shape, double scale, const double* times, const double* failed,
                                    int count, double* gradient) {
  double total = 0;
  for (int i = 0; i < count; ++i) {
    const double log_ratio = std::log(times[i] / scale);
    const double hazard = std::exp(shape * log_ratio);
    total -= hazard;
    gradient[0] -= hazard * log_ratio;
    gradient[1] += hazard * shape / scale;
    if (failed[i] != 0) {
      total += std::log(shape / scale) + (shape - 1) * log_ratio;
      gradient[0] += 1 / shape + log_ratio;
      gradient[1] -= shape / scale;
    }
  }
  return total;
}

struct Survival {
  mc::Column time, failed;
  mc::Positive shape, scale;

  explicit Survival(mc::Builder& b)
      : time(b.column("time")),
        failed(b.column("failed", time.size())),
        shape(b.positive("shape")),
        scale(b.positive("scale")) {}

  template <class At>
  MC_FN void density(At& at) const {
    at.prior(mc::log_normal(at(shape), 0, 1));
    at.prior(mc::log_normal(at(scale), 0, 3));
    // A function of x alone would do too: the run then uses the random walk.
    const auto likelihood = [*this](const double* x, double* gradient) {
      return weibull_log_likelihood(x[0], x[1], time.data(), failed.data(), time.size(), gradient);
    };
    at.likelihood(mc::scalar(likelihood, at(shape), at(scale)));
  }
};
