// Each stone is the mean, on a gap's hotter rung, of the likelihood to the power of the gap. Unlike
// the mean on the colder rung, it sees the part of the prior where the likelihood is 0.
#include "algorithms/tempering/stones.hpp"

#include <algorithm>
#include <cmath>

#include "diagnostics/tails.hpp"

namespace mc::detail {
namespace {

/// The standard errors, of logarithms, at which a run of no set length may stop.
constexpr double goal_evidence_error = 0.01, goal_tail_error = 0.005;
/// The independent parts that a standard error needs, to be good to 13%.
constexpr std::int64_t enough_parts = 32;

}  // namespace

void Stones::end_batch() {
  if (ladders_ >= enough_parts || ++batches_ % stride_ != 0) return;
  ends_.push_back({exchange_.cycles(), exchange_.sums()});
  if (std::ssize(ends_) < 2 * ((enough_parts + ladders_ - 1) / ladders_)) return;
  for (std::size_t pair = 0; pair < ends_.size() / 2; ++pair) ends_[pair] = std::move(ends_[2 * pair + 1]);
  ends_.resize(ends_.size() / 2);
  stride_ *= 2;
}

/// The sum of the logs of some rows' means. Its error is by the delta method over the parts, so it
/// allows for all correlation between rungs and between cycles.
Measurement Stones::log_of_product(const std::vector<int>& rows, const std::vector<BatchEnd>& ends) const {
  const SuperchainSums& all = ends.back().sums;
  const double count = static_cast<double>(ladders_) * static_cast<double>(ends.back().cycles);
  Measurement result;
  std::vector<double> influences(ends.size() * all.superchains());
  for (const int row : rows) {
    const double total = all.total(row);
    result.estimate += std::log(total / count);
    for (std::size_t batch = 0; batch < ends.size(); ++batch) {
      const auto cycles = static_cast<double>(ends[batch].cycles - (batch > 0 ? ends[batch - 1].cycles : 0));
      for (std::int64_t k = 0; k < all.superchains(); ++k) {
        const double sum = ends[batch].sums.sum(row, k) - (batch > 0 ? ends[batch - 1].sums.sum(row, k) : 0);
        influences[batch * all.superchains() + k] += sum / total - all.size_of(k) * cycles / count;
      }
    }
  }
  const auto parts = static_cast<double>(influences.size());
  for (const double influence : influences) result.se += influence * influence * parts / (parts - 1);
  result.se = std::sqrt(result.se);
  return result;
}

/// The verdict's mixing test, on the rungs that the verdict does not see.
bool Stones::have_mixed(const std::vector<int>& rows, const SuperchainSums& sums) const {
  const auto groups = static_cast<double>(sums.superchains());
  const auto ladders = static_cast<double>(ladders_);
  return ladders < 2 * groups || std::ranges::all_of(rows, [&](int row) {
           const double mean = sums.total(row) / ladders;
           double between = 0;
           double within = 0;
           for (std::int64_t k = 0; k < sums.superchains(); ++k) {
             between += sums.size_of(k) * std::pow(sums.sum(row, k) / sums.size_of(k) - mean, 2);
             within += sums.sum_of_squares(row, k) - std::pow(sums.sum(row, k), 2) / sums.size_of(k);
           }
           if (between < 1e-8 * ladders * mean * mean) return true;  // too even to matter
           const double ratio = between / (groups - 1) / (within / (ladders - groups));
           return !(f_upper_tail(ratio, groups - 1, ladders - groups) * static_cast<double>(rows.size()) <
                    0.001);
         });
}

void Stones::measure(Findings& findings) const {
  const SwapPlan& plan = exchange_.plan();
  const bool is_evidence = ladder_.wants_evidence;
  std::vector<int> rows;
  double shift = 0;
  for (int gap = 0; gap < plan.gaps(); ++gap) {
    rows.push_back(plan.stone_row(gap));
    shift += ladder_.log_stones[gap];
  }
  if (!is_evidence) {
    rows.push_back(plan.tail_row());
    shift -= ladder_.inverse_temperatures.back() * plan.tail_above;
  }
  std::vector<BatchEnd> ends = ends_;
  if (ends.empty() || ends.back().cycles < exchange_.cycles())
    ends.push_back({exchange_.cycles(), exchange_.sums()});
  Measurement found = log_of_product(rows, ends);
  found.estimate += shift;
  if (is_evidence) {
    findings.log_evidence = found;
  } else {
    findings.tail_probability = {std::exp(found.estimate), std::exp(found.estimate) * found.se};
  }

  if (!std::isfinite(found.estimate)) {
    findings.fail(0, is_evidence ? "The evidence could not be estimated: one rung has no draw that the next "
                                   "would take. Use more rungs or --draws."
                                 : "No draw exceeded --tail-above. Check that the statistic can reach it.");
  } else if (std::ssize(ends) * ends.back().sums.superchains() < enough_parts) {
    findings.fail(
        0.5, "The run is too short to give its estimate a standard error. Use more --draws or --chains.");
  } else if (!have_mixed(rows, ends.back().sums)) {
    findings.fail(
        0.5,
        "The hot rungs still remember where they started, which biases the estimate. Try a longer --warmup.");
  } else if (findings.warnings.empty()) {
    // Beside a warning, a far goal would make a run that is slowly mending look stuck.
    findings.sufficiency = std::min(
        findings.sufficiency, std::pow((is_evidence ? goal_evidence_error : goal_tail_error) / found.se, 2));
  }
}

}  // namespace mc::detail
