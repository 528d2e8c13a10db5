// Three correlated normals, restricted to be positive, sampled by Gibbs from their truncated conditionals.
//   manychain run examples/truncated_normal.hpp --density-at 'x[1]=1'
#include <cmath>

#include <manychain/model.hpp>

struct TruncatedNormal {
  static constexpr double correlation = 0.7;
  mc::Column mean;
  mc::Vector x;

  explicit TruncatedNormal(mc::Builder& b)
      : mean(b.column("mean", {0.5, 1, 1.5})), x(b.vector("x", 3, mc::above(0))) {}

  template <class At>
  MC_FN void density(At& at) const {
    const auto offset = at(x) - mean;
    at.prior(mc::normal(offset[0], 0, 1));
    at.prior(mc::normal(offset[1], correlation * offset[0], std::sqrt(1 - correlation * correlation)));
    at.prior(mc::normal(offset[2], slope() * (offset[0] + offset[1]), sd()));
  }

  // Of one element given the other two.
  static MC_FN double slope() { return correlation / (1 + correlation); }
  static MC_FN double sd() { return std::sqrt(1 - 2 * correlation * slope()); }
  template <class State>
  MC_FN double center(const State& state, int k) const {
    const int i = (k + 1) % 3;
    const int j = (k + 2) % 3;
    return mean[k] + slope() * (state(x, i) - mean[i] + state(x, j) - mean[j]);
  }

  MC_FN auto conditional(int k) const {
    return mc::gibbs(
        x[k],
        [this, k](auto& state, mc::Random& random) {
          state(x, k) = random.truncated_normal(center(state, k), sd(), 0, mc::infinity);
        },
        [this, k](auto& state) {
          const double mass = std::erfc(-center(state, k) / sd() / std::sqrt(2.0)) / 2;
          return mc::normal(state(x, k), center(state, k), sd()) - std::log(mass);
        });
  }

  MC_FN auto sampler() const { return mc::scan(conditional(0), conditional(1), conditional(2)); }
};
