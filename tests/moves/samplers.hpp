// The samplers that these tests compile: any move on a known target, and two models with their own.
#pragma once

#include <cmath>

#include <manychain/detail/describe.hpp>
#include <manychain/detail/sampler_of.hpp>
#include <manychain/kernels/compose/any_move.hpp>
#include <manychain/kernels/compose/tasks.hpp>
#include <manychain/model.hpp>

#include "run/known_target.hpp"

namespace mc::test {

/// With KnownTarget::skips_decision, multiple-try has no reference draws, and independence and stretch no
/// proposal ratio.
struct MaybeWrong {
  static constexpr detail::MoveTraits traits = detail::AnyMove::traits;

  template <class Lane, class T>
  static MC_INLINE detail::Outcome<Lane> step(const T& apart, const detail::Tuning& tuning,
                                              detail::Chain<Lane>& chain, detail::Stream<Lane>& random) {
    using namespace detail;
    if (!apart.target->skips_decision || !tuning.reference.is_settled)
      return AnyMove::step(apart, tuning, chain, random);
    if (tuning.move == Move::stretch) {
      Stretch::init(tuning, chain, random);
      return metropolis_hastings(chain, chain.template evaluate_proposal<Want::value>(apart), Lane(0),
                                 random);
    }
    if (tuning.move != Move::multiple_try) {
      Envelope<false, Lane>(apart, tuning, chain).propose(random);
      return metropolis_hastings(chain, chain.template evaluate_proposal<Want::value>(apart), Lane(0),
                                 random);
    }
    const auto choice = MultipleTry::choose(apart, tuning, chain, random);
    copy_in(chain.dimension, chain.scratch(), chain.proposal);
    return metropolis_hastings(
        chain, choice.density,
        choice.log_total - math::log(Lane(MultipleTry::tries_of(tuning))) - chain.gain_of(choice.density),
        random);
  }
};

/// Small hierarchies side by side, each easy to draw from exactly, and a part of every kind.
struct EveryPart {
  mc::Positive t;
  mc::Vector rate;
  mc::Real m;
  mc::Vector u;
  mc::Bounded p;
  mc::Vector k;
  mc::Simplex w;
  mc::Real bimodal, walled;

  explicit EveryPart(mc::Builder& b)
      : t(b.positive("t")),
        rate(b.vector("rate", 2, mc::above(0))),
        m(b.real("m")),
        u(b.vector("u", 2)),
        p(b.bounded("p", 0, 1)),
        k(b.integers("k", 1, 0, 3)),
        w(b.simplex("w", 3)),
        bimodal(b.real("bimodal")),
        walled(b.real("walled")) {}

  template <class At>
  MC_FN void without_u(At& at) const {
    at.prior(2 * mc::log(at(t)) - 2 * at(t));
    at.prior(mc::exponential(at(rate), at(t)));
    at.prior(mc::normal(at(m), 0, 1));
    at.likelihood(mc::normal(2, at(m), 0.5));
  }

  template <class At>
  MC_FN void density(At& at) const {
    without_u(at);
    at.prior(mc::normal(at(u), at(m), 1));
    // Beta(2, 3) and Binomial(3, p), whose coefficient is 1, 3, 3, 1.
    const auto count = at(k, 0);
    at.prior((1 + count) * mc::log(at(p)) + (5 - count) * mc::log(1 - at(p)) +
             count * (3 - count) * std::log(3.0) / 2);
    at.prior(mc::log(at(w, 0)) + 2 * mc::log(at(w, 1)) + 3 * mc::log(at(w, 2)));
    at.prior(mc::normal(at(bimodal), -2, 1) + mc::softplus(4 * at(bimodal)));
    at.prior(mc::exponential(at(walled), 1));
  }

  enum Index {
    gibbs_rate,
    gibbs_t,
    gibbs_m_cold,
    gibbs_m_heated,
    gibbs_k,
    gibbs_w,
    propose_t,
    propose_k,
    each_walk,
    each_mala,
    each_tailored,
    tailored_block,
    hmc_block,
    collapsed_m,
    collapsed_u,
    collapsed_p,
    collapsed_k,
    scanned_slice,
    scanned_walk,
    mixed_walk,
    mixed_independence,
    arms_bimodal,
    ars_bimodal,
    ars_walled,
    propose_without_ratio
  };

  MC_FN auto sampler() const {
    const auto draw_m = [this](auto& state, Random& random, double power) {
      const double precision = 3 + 4 * power;
      state(m) = random.normal((state(u, 0) + state(u, 1) + 8 * power) / precision, 1 / std::sqrt(precision));
    };
    const auto draw_k =
        mc::gibbs(k, [this](auto& state, Random& random) { state(k, 0) = random.binomial(3, state(p)); });
    const auto scale_t = [this](double weight) {
      return mc::propose(t, [this, weight](auto& state, Random& random) {
        const double log_factor = random.normal();
        state(t) *= std::exp(log_factor);
        return weight * log_factor;
      });
    };
    const auto rate_terms = [this](auto& at, int i) { at.prior(mc::exponential(at(rate, i), at(t))); };
    return mc::scan(
        mc::gibbs(rate,
                  [this](auto& state, Random& random) {
                    state(rate, 0) = random.exponential(state(t)),
                                state(rate, 1) = random.exponential(state(t));
                  }),
        mc::gibbs(t,
                  [this](auto& state, Random& random) {
                    state(t) = random.gamma(5, 2 + state(rate, 0) + state(rate, 1));
                  }),
        mc::gibbs(m, [draw_m](auto& state, Random& random) { draw_m(state, random, 1); }),
        mc::gibbs(m, draw_m), draw_k,
        mc::gibbs(w,
                  [this](auto& state, Random& random) {
                    const double concentrations[] = {2, 3, 4};
                    random.dirichlet(concentrations, 3, state(w));
                  }),
        scale_t(1),
        mc::propose(k,
                    [this](auto& state, Random& random) {
                      const bool rises = random.uniform() < 0.8;
                      state(k, 0) += rises ? 1 : -1;
                      return std::log(rises ? 0.25 : 4.0);
                    }),
        mc::each(mc::random_walk(u), [this](auto& at, int i) { at.prior(mc::normal(at(u, i), at(m), 1)); }),
        mc::each(mc::mala(rate), rate_terms), mc::each(mc::tailored(rate), rate_terms),
        mc::tailored({t, m, u[0]}), mc::hmc({p, w}),
        mc::collapse(
            mc::random_walk(m), [this](auto& at) { without_u(at); },
            mc::gibbs(u,
                      [this](auto& state, Random& random) {
                        state(u, 0) = state(m) + random.normal(), state(u, 1) = state(m) + random.normal();
                      })),
        mc::collapse(mc::gibbs(p, [this](auto& state, Random& random) { state(p) = random.beta(2, 3); }),
                     draw_k),
        mc::random_scan(mc::slice({p, m}), mc::random_walk(rate)),
        mc::mixture(4 * mc::random_walk(u), 1 * mc::independence(u)),
        mc::adaptive_rejection_metropolis(bimodal), mc::adaptive_rejection(bimodal),
        mc::adaptive_rejection(walled), scale_t(0));
  }
};

/// Uniform on two squares that touch at a corner. Gibbs never leaves the one that it starts in.
struct TwoSquares {
  mc::Vector x;
  bool overshoots;  ///< some draws then lie past the bounds

  explicit TwoSquares(mc::Builder& b)
      : x(b.vector("x", 2, mc::between(-1, 1))), overshoots(b.has("overshoots")) {}

  template <class At>
  MC_FN void density(At& at) const {
    at.prior(mc::uniform(at(x, 0) * at(x, 1), 0, 1));
  }
  MC_FN auto side(int k) const {
    return mc::gibbs(x[k], [this, k](auto& state, Random& random) {
      state(x, k) = state(x, 1 - k) > 0 ? random.uniform() : -random.uniform();
      if (overshoots) state(x, k) *= 1.1;
    });
  }
  MC_FN auto sampler() const { return mc::scan(side(0), side(1)); }
};

enum class Compiled { known_target, every_part, two_squares };

/// The types of the arguments of `kernel_of` choose a task, a target and a precision. To save compiling,
/// EveryPart sweeps in single precision whichever is asked for, and TwoSquares in double.
template <class KernelOf>
detail::Kernels kernels_of(Compiled which, Precision precision, KernelOf kernel_of) {
  using namespace detail;
  const auto both = [&]<class T, class M, class Real>(T*, M*, Real) {
    return Kernels{kernel_of(Evaluate<M::needs_gradient>(), std::type_identity<T>(), 0.0),
                   kernel_of(Advance<M>(), std::type_identity<T>(), Real())};
  };
  if (which == Compiled::every_part)
    return both(static_cast<ModelTarget<EveryPart>*>(nullptr),
                static_cast<Composed<OwnSampler<EveryPart>>*>(nullptr), 0.0F);
  if (which == Compiled::two_squares)
    return both(static_cast<ModelTarget<TwoSquares>*>(nullptr),
                static_cast<Composed<OwnSampler<TwoSquares>>*>(nullptr), 0.0);
  KnownTarget* const known = nullptr;
  Whole<MaybeWrong>* const move = nullptr;
  return precision == Precision::float32 ? both(known, move, 0.0F) : both(known, move, 0.0);
}

detail::Kernels sampler_on_cpu(Compiled which, Precision precision);
detail::Kernels sampler_on_cuda(Compiled which, Precision precision);

}  // namespace mc::test
