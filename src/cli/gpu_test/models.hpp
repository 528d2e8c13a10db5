// The models that `manychain devices --test` compiles, as a user's would be. trials.cpp has their answers.
#pragma once

namespace mc::cli {

inline constexpr const char* trial_models = R"model(
// The logistic regression, through a scalar function in rows that do not divide among a block's threads.
struct Rows {
  mc::Column y, a, b;
  mc::Real of_a, of_b;
  mc::Positive rate;

  explicit Rows(mc::Builder& data)
      : y(data.column("y")), a(data.column("a")), b(data.column("b")), of_a(data.real("a")), of_b(data.real("b")),
        rate(data.positive("rate")) {}

  template <class At>
  MC_FN void density(At& at) const {
    at.prior(mc::normal(at(of_a), 0, 1) + mc::normal(at(of_b), 0, 1) + mc::gamma(at(rate), 9, 3));
    at.rows(y.size(), [&](int row) {
      const double sign = y[row] > 0 ? 1 : -1;
      const auto log_chance = [sign](const double* x, double* gradient) {
        const double odds_against = exp(-sign * x[0]);
        gradient[0] = sign * odds_against / (1 + odds_against);
        return -log1p(odds_against);
      };
      at.likelihood(mc::scalar(log_chance, a[row] * at(of_a) + b[row] * at(of_b)));
    });
  }
};

// A count of 3 has the rate 1, or else an unknown one. `other` is independent of both.
struct Composed {
  mc::Indicator unknown;
  mc::Positive rate, other;

  explicit Composed(mc::Builder& b)
      : unknown(b.indicator("unknown", 0, 1)), rate(b.only_in(unknown, {1}, [&] { return b.positive("rate"); })),
        other(b.positive("other")) {}

  template <class At>
  MC_FN void density(At& at) const {
    at.prior(mc::where(at(unknown), mc::exponential(at(rate), 1), 0) + mc::gamma(at(other), 9, 3));
    at.likelihood(mc::poisson(3, mc::where(at(unknown), at(rate), 1)));
  }

  MC_FN auto sampler() const {
    const auto add = [this](auto& jump) { jump.set(rate, jump.draw(mc::auxiliary::gamma(3, 1.5))); };
    const auto drop = [this](auto& jump) { jump.undraw(jump(rate), mc::auxiliary::gamma(3, 1.5)); };
    const auto draw = [this](auto& state, mc::Random& random) { state(other) = random.gamma(9, 3); };
    return mc::scan(mc::jump(unknown, 0, 1, add, drop), mc::random_walk(rate), mc::gibbs(other, draw));
  }
};

// A walk on 0 to 3 whose states are each half as likely as the one before.
struct Walk {
  mc::Vector place;

  explicit Walk(mc::Builder& b) : place(b.integers("place", 1, 0, 3)) {}

  template <class At>
  MC_FN void density(At& at) const {
    at.likelihood(at(place, 0) * mc::log(0.5));
  }

  template <class State>
  MC_FN void update(State& state, int, double uniform) const {
    const auto next = state(place, 0) + (3 * uniform < 1 ? 1 : -1);
    if (next >= 0 && next <= 3) state(place, 0) = next;
  }
};
)model";

}  // namespace mc::cli
