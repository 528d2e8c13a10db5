// A part is a superchain, or its share of a stretch of time.
#include "algorithms/tempering/ladder_sums.hpp"

#include <algorithm>
#include <cmath>

#include "diagnostics/tails.hpp"

namespace mc::detail {
namespace {

/// The independent parts that a standard error needs, to be good to 13%.
constexpr std::int64_t enough_parts = 32;

}  // namespace

void LadderSums::end_batch(std::int64_t cycles, const std::function<SuperchainSums()>& sums) {
  if (ladders_ >= enough_parts || ++batches_ % stride_ != 0) return;
  ends_.push_back({cycles, sums()});
  if (std::ssize(ends_) < 2 * ((enough_parts + ladders_ - 1) / ladders_)) return;
  for (std::size_t pair = 0; pair < ends_.size() / 2; ++pair) ends_[pair] = std::move(ends_[2 * pair + 1]);
  ends_.resize(ends_.size() / 2);
  stride_ *= 2;
}

std::vector<LadderSums::End> LadderSums::ends_until(const End& now) const {
  std::vector<End> ends = ends_;
  if (ends.empty() || ends.back().cycles < now.cycles) ends.push_back(now);
  return ends;
}

bool LadderSums::gives_errors(const End& now) const {
  return std::ssize(ends_until(now)) * now.sums.superchains() >= enough_parts;
}

double LadderSums::error_of(const std::vector<std::pair<int, double>>& terms, const End& now) const {
  const std::vector<End> ends = ends_until(now);
  const SuperchainSums& all = now.sums;
  const double count = static_cast<double>(ladders_) * static_cast<double>(now.cycles);
  std::vector<double> influences(ends.size() * all.superchains());
  for (const auto& [row, factor] : terms) {
    const double mean = all.total(row) / count;
    for (std::size_t batch = 0; batch < ends.size(); ++batch) {
      const auto cycles = static_cast<double>(ends[batch].cycles - (batch > 0 ? ends[batch - 1].cycles : 0));
      for (std::int64_t k = 0; k < all.superchains(); ++k) {
        const double sum = ends[batch].sums.sum(row, k) - (batch > 0 ? ends[batch - 1].sums.sum(row, k) : 0);
        influences[batch * all.superchains() + k] += factor * (sum - all.size_of(k) * cycles * mean);
      }
    }
  }
  const auto parts = static_cast<double>(influences.size());
  double variance = 0;
  for (const double influence : influences) variance += influence * influence * parts / (parts - 1);
  return std::sqrt(variance);
}

Measurement LadderSums::log_of_ratio(const std::vector<int>& above, const std::vector<int>& below,
                                     const End& now) const {
  const double count = static_cast<double>(ladders_) * static_cast<double>(now.cycles);
  double estimate = 0;
  std::vector<std::pair<int, double>> terms;
  for (const auto& [rows, sign] : {std::pair(&above, 1), std::pair(&below, -1)}) {
    for (const int row : *rows) {
      estimate += sign * std::log(now.sums.total(row) / count);
      terms.emplace_back(row, sign / now.sums.total(row));
    }
  }
  return {estimate, error_of(terms, now)};
}

Measurement LadderSums::mean_of_sum(const std::vector<int>& rows, const End& now) const {
  const double count = static_cast<double>(ladders_) * static_cast<double>(now.cycles);
  double mean = 0;
  std::vector<std::pair<int, double>> terms;
  for (const int row : rows) {
    mean += now.sums.total(row) / count;
    terms.emplace_back(row, 1 / count);
  }
  return {mean, error_of(terms, now)};
}

bool LadderSums::have_mixed(const std::vector<int>& rows, const SuperchainSums& sums) const {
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

}  // namespace mc::detail
