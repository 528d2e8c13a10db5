// Every run calls this for every variable, so the sort and the normal scores are shared.
#include "diagnostics/stored.hpp"

#include "diagnostics/ess.hpp"
#include "diagnostics/ranks.hpp"
#include "diagnostics/rhat.hpp"

namespace mc::detail {

void fill_from_stored(Series series, Estimate& estimate) {
  if (!is_usable(series)) {
    estimate.q5 = estimate.median = estimate.q95 = undefined;
    estimate.ess_bulk = estimate.ess_tail = estimate.rhat = undefined;
    return;
  }
  const SortedDraws sorted(series);
  estimate.q5 = sorted.quantile(0.05);
  estimate.median = sorted.quantile(0.5);
  estimate.q95 = sorted.quantile(0.95);
  estimate.ess_tail = ess_tail_of(series, sorted);
  const CentredChains scores(sorted.scores());
  estimate.ess_bulk = ess_of(scores);
  estimate.rhat = rhat_of(sorted, scores);
}

}  // namespace mc::detail
