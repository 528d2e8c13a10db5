// Runs the stages of warm-up, and settles the precision between the two.
#include "algorithms/mcmc/mcmc.hpp"

#include <fmt/core.h>

#include "adapt/precision.hpp"
#include "algorithms/mcmc/stages.hpp"
#include "model/choice.hpp"

namespace mc::detail {

namespace {

/// The best of 8 candidates seldom lies in a tail so steep that it would collapse the metric.
constexpr int start_groups = 16;

void report(const StalledPilots& lower, Warmed& warmed) {
  if (lower.pilots == 0) return;
  const std::string stalled = fmt::format(
      "{} of {} pilot chains stalled at a far lower density, and were restarted beside the others.",
      lower.pilots, Pilots::count);
  if (lower.may_have_mass) {
    warmed.warnings.push_back(
        stalled + " They may have found another mode, which these results leave out: try --tempering.");
  } else {
    // In a hierarchy it is as a rule the plateau where the groups' sd is near 0.
    warmed.notices.push_back(stalled + " By its height and width, that place has too little mass to matter.");
  }
}

class Mcmc final : public Algorithm {
 public:
  using Algorithm::Algorithm;

  void warm_up(const WarmupPlan& plan) override {
    HostRandom random(engine().seed());
    Pilots pilots = start_pilots(engine(), sampler_, random, start_groups, Pilots::scouts);
    RungAdapter adapter(pilots, 1, Coupling::none);
    WarmupPlan rest = plan;
    Agenda step;
    const Checkpointer::Scope scope(engine().hooks().checkpointer, "warmup", [&](Archive& archive) {
      archive("engine", engine())("sampler", sampler_)("steps", step)("warmed", warmed_);
      archive.require(sampler_.rung_count() == 1, "sampler");
      archive("random", random)("pilots", pilots)("adapter", adapter)("budget", rest.iterations);
    });
    step([&] {
      report(climb(pilots, adapter, random, plan), warmed_);
      choose_precision(pilots, plan.precision, warmed_);
      if (rest.iterations) *rest.iterations -= engine().effort().iterations;
      send_scouts(pilots, random);
      for (Adapter& part : adapter.parts) part.end_climb();
    });
    const bool stay_apart = tune(pilots, adapter, rest, warmed_);
    warmed_.pilots_differ = recall_scouts(pilots, adapter.metric()) || stay_apart;
    hand_over(pilots, adapter.metric(), warmed_);
  }
};

}  // namespace

std::unique_ptr<Algorithm> make_mcmc(const Job& job) {
  return std::make_unique<Mcmc>(job, choose_sampler(job.options, job.model, job.program.allows_ordinates));
}

}  // namespace mc::detail
