// One planet, from its star's radial velocities. Gaps between the observations give many false periods.
//   manychain run examples/radial_velocity.hpp examples/data/radial_velocity.json --evidence
#include <cmath>

#include <manychain/model.hpp>

struct RadialVelocity {
  mc::Column t, y;
  mc::Number shortest, longest;  // of the log period
  mc::Real log_period, eccentricity, phase;
  mc::Real a, b, offset;  // the first two are K cos(omega) and -K sin(omega)
  mc::Derived period, amplitude;

  explicit RadialVelocity(mc::Builder& builder)
      : t(builder.column("t")),
        y(builder.column("y", t.size())),
        shortest(std::log(0.8)),
        longest(std::log(1000.0)),
        log_period(builder.bounded("log_period", shortest, longest)),
        eccentricity(builder.bounded("eccentricity", 0, 0.8)),
        phase(builder.periodic("phase")),
        a(builder.real("a")),
        b(builder.real("b")),
        offset(builder.real("offset")),
        period(builder.derived("period")),
        amplitude(builder.derived("amplitude")) {}

  template <class At>
  MC_FN void density(At& at) const {
    const auto e = at(eccentricity);
    at.prior(mc::uniform(at(log_period), shortest, longest) + mc::uniform(e, 0, 0.8) +
             mc::uniform(at(phase), 0, 2 * mc::pi));
    at.prior(mc::normal(at(a), 0, 10) + mc::normal(at(b), 0, 10) + mc::normal(at(offset), 0, 10));

    const auto kepler = [](auto anomaly, auto ecc, auto mean) {
      return anomaly - ecc * mc::sin(anomaly) - mean;
    };
    const auto motion = at.value(2 * mc::pi * mc::exp(-at(log_period)));
    const auto flattening = at.value(mc::sqrt(1 - e * e));
    at.rows(t.size(), [&](int i) {
      const auto mean = at.value(mc::fmod(motion * t[i] + at(phase), 2 * mc::pi));
      const auto anomaly = at.value(mc::root(kepler, mean - 1, mean + 1, e, mean));
      const auto cosine = at.value(mc::cos(anomaly));
      const auto along = at(a) * (cosine - e) + at(b) * flattening * mc::sin(anomaly);
      at.likelihood(mc::normal(y[i], at(offset) + at(a) * e + along / (1 - e * cosine), 2));
    });
    at.report(period, mc::exp(at(log_period)));
    at.report(amplitude, mc::sqrt(mc::square(at(a)) + mc::square(at(b))));
  }
};
