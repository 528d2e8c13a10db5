// Reads the chains' tallies after each advance.
#include "algorithms/perfect/perfect.hpp"

#include <fmt/core.h>

#include <cmath>

#include <manychain/detail/declare_update.hpp>
#include <manychain/perfect.hpp>

#include "algorithms/perfect/choose.hpp"
#include "base/messages.hpp"
#include "base/terminal_text.hpp"

namespace mc::detail {
namespace {

class ExactSampling final : public Algorithm {
 public:
  ExactSampling(const Job& job, PerfectChoice chosen)
      : Algorithm(job, chosen.sampler), chosen_(std::move(chosen)) {}

  Traits traits() const override { return {.is_exact = true}; }
  std::vector<Precision> precisions(Precision /*asked*/) const override { return {chosen_.precision}; }

  /// Runs no iteration: no draw depends on where its chain stands.
  void warm_up(const WarmupPlan& /*plan*/) override {
    sampler_.use(chosen_.precision);
    warmed_ = without_warmup(engine(), sampler_, [&](int /*pilot*/, int k) { return chosen_.start[k]; });
  }

  std::int64_t round() const override { return 1; }

  void advance(DeviceGrid& state, std::int64_t draws, const Recording& recording,
               std::int64_t done) override {
    Algorithm::advance(state, draws, recording, done);
    require_exact(state);
  }
  std::int64_t cut_short(DeviceGrid& state, std::int64_t iterations,
                         const Recording& /*recording*/) override {
    require_exact(state);
    return iterations;
  }

  Findings findings(const DeviceGrid& state) const override {
    const SuperchainSums sums(engine(), state.view(engine().shape().tally_row(0)), unfinished_tally,
                              chains());
    Coalescence found{chosen_.plan.is_fill ? "Fill's algorithm"
                      : engine().model().update->top
                          ? "coupling from the past"
                          : "coupling from the past, from " + counted(chosen_.plan.start_count, "start"),
                      limit(),
                      {}};
    for (int row = 0; row < unfinished_tally; ++row) found.draws.push_back(std::llround(sums.total(row)));
    while (!found.draws.empty() && found.draws.back() == 0) found.draws.pop_back();
    return {.coalescence = found};
  }

 private:
  std::int64_t limit() const { return std::int64_t{1} << chosen_.plan.doublings; }
  std::int64_t total(const DeviceGrid& state, int row) const {
    return std::llround(SuperchainSums(engine(), state.view(row), 1, chains()).total(0));
  }

  void require_exact(const DeviceGrid& state) const {
    const Shape& shape = engine().shape();
    if (const std::int64_t impossible = total(state, shape.nan_row()); impossible > 0) {
      refuse(
          "update led to a state without a finite density in {}. Keep the values in range, and the state "
          "possible.",
          counted(impossible, "draw"));
    }
    const std::int64_t unfinished = total(state, shape.tally_row(unfinished_tally));
    if (unfinished == 0) return;
    throw NotCoalesced(fmt::format(
        "{} of {} did not coalesce within {}, so the run has no results{}. Raise --max-sweeps and keep "
        "--seed {}; if that does not help, the update mixes too slowly, or its starts can never meet.",
        grouped(unfinished), counted(chains(), "chain"), counted(limit(), "sweep"),
        chosen_.plan.is_fill ? "" : ": leaving out or replacing a slow draw would bias the rest",
        engine().seed()));
  }

  PerfectChoice chosen_;
};

}  // namespace

std::unique_ptr<Algorithm> make_perfect(const Job& job) {
  const bool has_only_update =
      job.model.update != nullptr && job.model.parts.empty() && !job.model.has_proposal;
  if (job.options.move != Move::perfect && !(job.options.move == Move::automatic && has_only_update))
    return nullptr;
  return std::make_unique<ExactSampling>(job, choose_perfect(job.options, job.model));
}

}  // namespace mc::detail
