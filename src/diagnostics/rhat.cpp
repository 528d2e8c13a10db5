// The scale reduction factors of one variable: basic, rank-normalised, nested and classical.
#include "diagnostics/convergence.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "diagnostics/tails.hpp"

namespace mc::detail {
namespace {

std::vector<double> every_nth(const std::vector<double>& values, std::size_t first, std::size_t stride) {
  std::vector<double> result;
  for (std::size_t i = first; i < values.size(); i += stride) result.push_back(values[i]);
  return result;
}

double unranked_rhat(Series series, Split split) {
  return is_usable(series) ? scale_reduction(CentredChains(shifted(series, split))) : undefined;
}

}  // namespace

double scale_reduction(const CentredChains& chains) {
  if (chains.length < 2) return undefined;
  const auto length = static_cast<double>(chains.length);
  return std::sqrt((length - 1) / length + variance_of(chains.means) / mean_of(chains.variances));
}

double rhat_of(const CentredChains& scores, const CentredChains& folded_scores) {
  const double bulk = scale_reduction(scores), tail = scale_reduction(folded_scores);
  return std::isunordered(bulk, tail) ? undefined : std::max(bulk, tail);
}

}  // namespace mc::detail

namespace mc {

double rhat(Series series) {
  if (!detail::is_usable(series)) return detail::undefined;
  const detail::SortedDraws sorted(series);
  return detail::rhat_of(detail::CentredChains(sorted.scores()),
                         detail::CentredChains(sorted.folded_scores()));
}

double rhat_classical(Series series) { return detail::unranked_rhat(series, detail::Split::no); }
double rhat_split(Series series) { return detail::unranked_rhat(series, detail::Split::yes); }

double rhat_nested(Series series, std::size_t superchains) {
  using detail::mean_of, detail::variance_of;
  if (!detail::is_usable(series) || superchains < 2 || superchains > series.chains ||
      series.values.size() == superchains) {
    return detail::undefined;
  }
  const detail::CentredChains chains(detail::shifted(series, detail::Split::no));
  std::vector<double> means, between_chains, within_chains;
  for (std::size_t superchain = 0; superchain < superchains; ++superchain) {
    const std::vector<double> members = detail::every_nth(chains.means, superchain, superchains);
    means.push_back(mean_of(members));
    // A lone chain says nothing about the spread of chains, which is not to say that it is 0.
    if (members.size() > 1) between_chains.push_back(variance_of(members));
    within_chains.push_back(mean_of(detail::every_nth(chains.variances, superchain, superchains)));
  }
  const double within = (between_chains.empty() ? 0 : mean_of(between_chains)) +
                        (chains.length > 1 ? mean_of(within_chains) : 0);
  return std::sqrt(1 + variance_of(means) / within);
}

GelmanRubin gelman_rubin(Series series) {
  using detail::mean_of, detail::variance_of;
  if (!detail::is_usable(series) || series.chains < 2 || series.draws() < 2)
    return {detail::undefined, detail::undefined};
  const detail::CentredChains chains(detail::shifted(series, detail::Split::no));
  const auto count = static_cast<double>(chains.count), length = static_cast<double>(chains.length);

  // The pooled variance is a weighted sum of the variances within and between chains.
  const double within_weight = (length - 1) / length, between_weight = 1 + 1 / count;
  const double within = mean_of(chains.variances), between = variance_of(chains.means);
  const double pooled = within_weight * within + between_weight * between;

  // Its sampling variance. coda expands these squares, and loses them when the mean dwarfs the sd.
  std::vector<double> squares = chains.means;
  const double grand_mean = mean_of(chains.means);
  for (double& value : squares) value = (value - grand_mean) * (value - grand_mean);
  const double within_noise = variance_of(chains.variances) / count;
  const double between_noise = 2 * between * between / (count - 1);
  const double joint_noise = detail::covariance_of(chains.variances, squares) / count;
  const double pooled_noise = within_weight * within_weight * within_noise +
                              between_weight * between_weight * between_noise +
                              2 * within_weight * between_weight * joint_noise;

  const double correction = 1 + 2 / (2 * pooled * pooled / pooled_noise + 1);
  const double f = detail::f_upper_quantile(0.025, count - 1, 2 * within * within / within_noise);
  return {std::sqrt(correction * pooled / within),
          std::sqrt(correction * (within_weight + f * between_weight * between / within))};
}

}  // namespace mc
