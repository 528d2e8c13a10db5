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

/// In a hierarchy the place is as a rule the plateau where the groups' sd is near 0.
void report_stalled(int stalled, int pilots, Warmed& warmed) {
  if (stalled == 0) return;
  warmed.notices.push_back(
      fmt::format("{} of {} pilot chains stalled at a far lower density, and were restarted beside the "
                  "others. By its height and width, that place has too little mass to matter.",
                  std::min(stalled, pilots), pilots));
}

class Mcmc final : public Algorithm {
 public:
  using Algorithm::Algorithm;

  void warm_up(const WarmupPlan& plan) override {
    HostRandom random(engine().seed());
    Pilots pilots =
        start_pilots(engine(), sampler_, random, start_groups, Pilots::scouts_for(engine().pilots()));
    RungAdapter adapter(pilots, engine().plan().power, Coupling::none);
    WarmupPlan rest = plan;
    bool straightens = engine().plan().has_trajectory();
    bool stay_apart = false;
    int stalled = 0;
    Agenda step;
    const Checkpointer::Scope scope(engine().hooks().checkpointer, "warmup", [&](Archive& archive) {
      archive("engine", engine())("sampler", sampler_)("steps", step)("warmed", warmed_);
      archive.require(sampler_.rung_count() == 1, "sampler");
      archive("random", random)("pilots", pilots)("adapter", adapter)("budget", rest.iterations);
      archive("straightens", straightens)("stay_apart", stay_apart);
      archive("stalled", stalled);
    });
    step([&] {
      stalled = climb(pilots, adapter, random, plan);
      choose_precision(pilots, plan.precision, warmed_);
      if (rest.iterations) *rest.iterations -= engine().effort().iterations;
      straightens =
          straightens && (!rest.iterations || *rest.iterations >= usual_rounds + straightening_iterations);
      if (straightens && rest.iterations) *rest.iterations -= straightening_iterations;
      send_scouts(pilots, random);
      for (Adapter& part : adapter.parts) part.end_climb();
    });
    Adapter& first = adapter.parts.front();
    step([&] {
      stay_apart = tune(pilots, adapter, rest, warmed_, stalled);
      warmed_.pilots_differ = recall_scouts(pilots, adapter.metric());
    });
    if (straightens) {
      stay_apart = straighten(pilots, adapter, rest, warmed_, stalled) && stay_apart;
    } else {
      first.start_halving();
    }
    adapter.send(sampler_, 0);
    if (plan.iterations && engine().effort().iterations < *plan.iterations)
      pilots.advance(*plan.iterations - engine().effort().iterations);
    warmed_.pilots_differ = warmed_.pilots_differ || stay_apart;
    report_stalled(stalled, pilots.count(), warmed_);
    hand_over(pilots, adapter.metric(), warmed_);
    warmed_.map = first.map().describe(engine().model());
    if (engine().plan().has_trajectory() && !(first.seems_normal() && first.map().is_empty()))
      choose_watched(pilots, warmed_.watched);
  }
};

}  // namespace

std::unique_ptr<Algorithm> make_mcmc(const Job& job) {
  return std::make_unique<Mcmc>(job, choose_sampler(job.options, job.model, job.program.allows_ordinates));
}

}  // namespace mc::detail
