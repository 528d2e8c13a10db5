// One model with each kind of jump, whose exact answers are known, and which can be given faults.
//
// `split` says whether two counts share a rate. Apart from that, `terms` is the number of terms in a sum that
// is seen with noise. Each term has its own weight, so their order matters.
#pragma once

#include <manychain/data.hpp>
#include <manychain/detail/describe.hpp>
#include <manychain/detail/program.hpp>
#include <manychain/kernels/compose/tasks.hpp>
#include <manychain/model.hpp>

namespace mc::test {

enum class Fault {
  none,
  no_likelihood,
  no_jacobian,
  never_accepted,
  wrong_inverse,
  wrong_distribution,
  no_undraw,
  not_set,
  sets_absent,
  not_one_to_one,
  uses_absent,
  reports_absent,
  improper,
  no_route,
  indicator_in_block
};

struct TwoChoices {
  static constexpr int most_terms = 4;
  static constexpr double seen = 5, noise = 2;

  Fault fault;
  Number first_count, second_count;
  Indicator split, terms;
  Positive rate;
  Vector rates, term, share;
  Derived first_rate;

  explicit TwoChoices(Builder& b)
      : fault(static_cast<Fault>(b.integer("fault"))),
        first_count(b.number("first")),
        second_count(b.number("second")),
        split(b.indicator("split", 0, fault == Fault::no_route ? 2 : 1)),
        terms(b.indicator("terms", 1, most_terms)),
        rate(b.only_in(split, {0}, [&] { return b.positive("rate"); })),
        rates(b.only_in(split, {1}, [&] { return b.vector("rates", 2, above(0)); })),
        term(b.vector("term", terms)),
        share(b.vector("share", terms, between(0, 2))),
        first_rate(b.derived("first_rate")) {}

  template <class At>
  MC_FN void density(At& at) const {
    const double power = fault == Fault::no_likelihood ? 0 : 1;
    const auto is_split = at(split) > 0;
    const auto first = at.value(where(is_split, at(rates, 0), at(rate)));
    const auto second = at.value(where(is_split, at(rates, 1), at(rate)));
    at.prior(gamma(first, 2, 0.25));
    if (fault != Fault::improper) at.prior(where(is_split, gamma(second, 2, 0.25), 0));
    at.likelihood(power * (poisson(first_count, first) + poisson(second_count, second)));
    at.report(first_rate, fault == Fault::reports_absent ? at(rate) : first);

    at.prior(poisson(at(terms), 2));
    auto sum = at.value(0);
    for (int j = 0; j < most_terms; ++j) {
      add_prior(at, j);
      sum += where(j < at(terms), (j + 1) * at(term, j), 0);
    }
    at.likelihood(power * normal(seen, sum, noise));
  }

  /// The density of a share is half of it.
  template <class At>
  MC_FN void add_prior(At& at, int j) const {
    const int from = fault == Fault::uses_absent ? 0 : j;
    at.prior(where(from < at(terms), normal(at(term, j), 0, 1) + log(at(share, j) / 2), 0));
  }

  MC_FN auto spread() const { return auxiliary::normal(fault == Fault::never_accepted ? 200 : 0, 0.5); }

  /// Its value, with the slopes of another number.
  template <class T>
  MC_FN T as_given(T value, T given) const {
    given.value = value.value;
    return fault == Fault::no_jacobian ? given : value;
  }

  MC_FN auto sampler() const {
    const auto divide = [this](auto& jump) {
      const auto u = jump.draw(spread());
      const auto middle = jump(rate);
      jump.set(rates[0], as_given(middle * exp(u), middle));
      if (fault == Fault::sets_absent) jump.set(rate, middle);
      if (fault == Fault::not_set) return;
      jump.set(rates[1], as_given(middle * exp(fault == Fault::not_one_to_one ? 0 * u + 1 : -u), u));
      if (fault == Fault::not_one_to_one) jump.set(rates[0], middle);
    };
    const auto merge = [this](auto& jump) {
      const auto a = jump(rates[0]);
      const auto b = jump(rates[1]);
      jump.set(rate, as_given(fault == Fault::wrong_inverse ? (a + b) / 2 : sqrt(a * b), a));
      if (fault == Fault::no_undraw) return;
      jump.undraw(as_given(log(a / b) / 2, b),
                  fault == Fault::wrong_distribution ? auxiliary::normal(0, 1) : spread());
    };
    const auto common_rate = gibbs(rate, [this](auto& state, Random& random) {
      const double power = fault == Fault::no_likelihood ? 0 : 1;
      state(rate) = random.gamma(2 + power * (first_count + second_count), 0.25 + 2 * power);
    });
    const auto terms_of_share = [this](auto& at, int j) { add_prior(at, j); };
    return scan(
        jump(split, 0, 1, divide, merge), common_rate,
        birth_death(terms, born(term, auxiliary::normal(0, 0.6)), born(share, auxiliary::uniform(0, 2))),
        hmc(fault == Fault::indicator_in_block ? Block(rates, term, split) : Block(rates, term)),
        each(random_walk(share), terms_of_share));
  }
};

/// To save compiling, it evaluates in double and sweeps in single precision, whichever is asked for.
template <class KernelOf>
detail::Kernels kernels_of_two_choices(KernelOf kernel_of) {
  using Sweeps = detail::Composed<detail::OwnSampler<TwoChoices>>;
  return {kernel_of(detail::Evaluate<false>(), 0.0), kernel_of(detail::Advance<Sweeps>(), 0.0F)};
}

detail::Kernels two_choices_on_cpu();
detail::Kernels two_choices_on_cuda();

}  // namespace mc::test
