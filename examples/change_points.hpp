// Counts whose rate changes an unknown number of times. Each change has a place and the rate that follows it.
//   manychain run examples/change_points.hpp examples/data/change_points.json
#include <manychain/model.hpp>

struct ChangePoints {
  static constexpr int most = 6;
  mc::Column y;
  mc::Indicator changes;
  mc::Positive first;
  mc::Vector place, after;
  mc::Derived rate;

  // The changes are in no order, so it is the rate at each time that is reported.
  explicit ChangePoints(mc::Builder& b)
      : y(b.counts("y")),
        changes(b.indicator("changes", 0, most)),
        first(b.latent([&] { return b.positive("first"); })),
        place(b.latent([&] { return b.vector("place", changes, mc::between(0, y.size() - 1)); })),
        after(b.latent([&] { return b.vector("after", changes, mc::above(0)); })),
        rate(b.derived("rate", y.size())) {}

  template <class At>
  MC_FN void density(At& at) const {
    at.prior(mc::poisson(at(changes), 1));
    at.prior(mc::gamma(at(first), 2, 0.4));
    for (int j = 0; j < place.size(); ++j) {
      const auto prior = mc::uniform(at(place, j), 0, y.size() - 1) + mc::gamma(at(after, j), 2, 0.4);
      at.prior(mc::where(j < at(changes), prior, 0));
    }
    at.rows(y.size(), [&](int t) {
      auto now = at.value(at(first));
      auto since = at.value(0);
      for (int j = 0; j < place.size(); ++j) {
        const auto is_latest = j < at(changes) && since < at(place, j) && at(place, j) < t;
        now = mc::where(is_latest, at(after, j), now);
        since = mc::where(is_latest, at(place, j), since);
      }
      at.likelihood(mc::poisson(y[t], now));
      at.report(rate, t, now);
    });
  }

  /// -1 if none comes before the time t.
  template <class State>
  MC_FN int latest_change(const State& state, int t) const {
    int latest = -1;
    for (int j = 0; j < state(changes); ++j) {
      if (state(place, j) < t && (latest < 0 || state(place, latest) < state(place, j))) latest = j;
    }
    return latest;
  }

  MC_FN auto sampler() const {
    const auto birth_death =
        mc::birth_death(changes, mc::born(place, mc::auxiliary::uniform(0, y.size() - 1)),
                        mc::born(after, mc::auxiliary::gamma(2, 0.4)));
    const auto shift = mc::propose(place, [this](auto& state, mc::Random& random) {
      if (state(changes) > 0)
        state(place, random.below(static_cast<int>(state(changes)))) += random.normal(0, 2);
      return 0.0;
    });
    const auto rates = mc::gibbs({first, after}, [this](auto& state, mc::Random& random, double power) {
      double totals[1 + most] = {};
      double lengths[1 + most] = {};
      for (int t = 0; t < y.size(); ++t) {
        const int segment = 1 + latest_change(state, t);
        totals[segment] += power * y[t], lengths[segment] += power;
      }
      for (int j = 0; j <= state(changes); ++j)
        (j == 0 ? state(first) : state(after, j - 1)) = random.gamma(2 + totals[j], 0.4 + lengths[j]);
    });
    return mc::scan(birth_death, shift, rates);
  }
};
