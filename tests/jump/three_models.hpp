// Three models of one observation, with the parts and declarations that two_choices.hpp lacks. Its variance
// is 1 + 4, 1 + 1 and 1 + 4 + 1 + 9.
#include <manychain/model.hpp>

struct ThreeModels {
  static constexpr double y = 2.5;
  mc::Simplex shares;
  mc::Indicator k;
  mc::Real a, c;
  mc::Matrix m;

  explicit ThreeModels(mc::Builder& b)
      : shares(b.simplex("shares", 3)),
        k(b.indicator("k", 0, 2)),
        a(b.only_in(k, {0, 2}, [&] { return b.real("a"); })),
        c(b.only_in(k, {1, 2}, [&] { return b.real("c"); })),
        m(b.only_in(k, {2}, [&] { return b.matrix("m", 1, 2); })) {}

  /// Or with c integrated out.
  template <class At>
  MC_FN void add_terms(At& at, bool with_c) const {
    const auto has_a = at(k) < 1 || at(k) > 1;
    at.prior(mc::where(has_a, mc::normal(at(a), 0, 2), 0));
    at.prior(mc::where(at(k) > 1, mc::normal(at(m, 0, 0), 5, 0.1) + mc::normal(at(m, 0, 1), 0, 3), 0));
    auto mean = at.value(mc::where(has_a, at(a), 0) + mc::where(at(k) > 1, at(m, 0, 1), 0));
    if (with_c) at.prior(mc::where(at(k), mc::normal(at(c), 0, 1), 0)), mean += mc::where(at(k), at(c), 0);
    at.likelihood(mc::normal(y, mean, mc::where(at(k), with_c ? 1 : std::sqrt(2.0), 1)));
  }

  template <class At>
  MC_FN void density(At& at) const {
    add_terms(at, true);
  }

  MC_FN auto sampler() const {
    const auto exchange = mc::jump(
        k, 1, 0, [this](auto& jump) { jump.set(a, 2 * jump(c)); },
        [this](auto& jump) { jump.set(c, jump(a) / 2); });
    const auto grow = [this](auto& jump) {
      jump.set(a, jump.draw(mc::auxiliary::cauchy(0, 1)));
      jump.set(m(0, 0), jump.draw(mc::auxiliary::log_normal(1.6, 0.03)));
      jump.set(m(0, 1), jump.draw(mc::auxiliary::normal(y - jump(c), 2)) - 0.1 * jump(c));
    };
    const auto shrink = [this](auto& jump) {
      jump.undraw(jump(a), mc::auxiliary::cauchy(0, 1));
      jump.undraw(jump(m(0, 0)), mc::auxiliary::log_normal(1.6, 0.03));
      jump.undraw(jump(m(0, 1)) + 0.1 * jump(c), mc::auxiliary::normal(y - jump(c), 2));
    };
    const auto draw_c = mc::gibbs(c, [this](auto& state, mc::Random& random) {
      const double rest = state(k) > 1 ? state(a) + state(m, 0, 1) : 0;
      state(c) = random.normal((y - rest) / 2, std::sqrt(0.5));
    });
    return mc::scan(mc::random_scan(exchange, mc::jump(k, 1, 2, grow, shrink)), mc::slice({m, shares}),
                    mc::collapse(
                        mc::random_walk(a), [this](auto& at) { add_terms(at, false); }, draw_c));
  }
};
