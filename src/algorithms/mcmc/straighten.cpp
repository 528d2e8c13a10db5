// The third stage of warm-up, which a nearly normal posterior skips.
#include "algorithms/mcmc/stages.hpp"

namespace mc::detail {

bool straighten(Pilots& pilots, RungAdapter& adapter, const WarmupPlan& plan, Warmed& warmed, int& stalled) {
  constexpr int maps = 3;  // under each, the pilots reach parts that they had not seen
  constexpr int trial_rounds = 25;
  constexpr int watching_rounds = 10;
  constexpr int halving_rounds = 20;
  static_assert(maps * trial_rounds + watching_rounds + halving_rounds == straightening_iterations);

  Adapter& part = adapter.parts.front();
  const Description& model = pilots.engine().model();
  Adapter kept = part.without_draws();
  bool goes_on = true;
  bool stay_apart = true;
  Agenda step;
  const Checkpointer::Scope scope(pilots.engine().hooks().checkpointer, "straighten", [&](Archive& archive) {
    archive("kept", kept)("goes_on", goes_on)("stay_apart", stay_apart)("steps", step);
  });
  const auto tune_for = [&](int rounds) {
    return tune(pilots, adapter, {plan.precision, rounds, plan.chains}, warmed, stalled);
  };

  for (int done = 0; done < maps; ++done) {
    step([&] { goes_on = goes_on && part.learn_map(model); });
    step([&] {
      if (!goes_on) return;
      const bool are_apart = tune_for(trial_rounds);
      // A run that may not keep a map still gains from its trial. Some chains then start down the neck, so
      // the verdict sees it if they cannot move there. Otherwise all might miss it alike.
      const double gain = pilots.engine().plan().may_map ? part.gain_on(kept, model) : 0;
      goes_on = gain > (done == 0 ? 1 : 1.7);
      if (gain > 1) {
        kept = part.without_draws();
        stay_apart = stay_apart && are_apart;
      } else {
        part = kept;
      }
    });
  }
  step([&] {
    part.start_halving();
    adapter.send(pilots.sampler(), 0);
    if (!part.seems_normal()) pilots.advance(watching_rounds);
    goes_on = !part.seems_normal() && part.review_halving(pilots, 0);
    warmed.watched.has_necks = goes_on;
  });
  if (goes_on) tune_for(halving_rounds);
  return stay_apart;
}

}  // namespace mc::detail
