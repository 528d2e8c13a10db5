// Sorts a variable's draws once, and derives every rank and quantile from that order.
#include "diagnostics/ranks.hpp"

#include <algorithm>
#include <cmath>
#include <memory>
#include <mutex>
#include <span>

#include "diagnostics/tails.hpp"

namespace mc::detail {
namespace {

/// Blom's normal scores among a number of values, for whole ranks and for the half ranks of ties.
class NormalScores {
 public:
  explicit NormalScores(std::size_t size) : lower_half_(size) {
    for (std::size_t i = 0; i < size; ++i) {
      const double rank = 1 + 0.5 * static_cast<double>(i);
      lower_half_[i] = normal_quantile((rank - 0.375) / (static_cast<double>(size) + 0.25));
    }
  }

  std::size_t size() const { return lower_half_.size(); }

  /// The score of the tie from rank `first` to rank `last`, both counted from 0.
  double operator()(std::size_t first, std::size_t last) const {
    const std::size_t i = first + last;
    return i < size() ? lower_half_[i] : -lower_half_[2 * (size() - 1) - i];
  }

 private:
  std::vector<double> lower_half_;
};

/// The variables of a run have equally many draws, so the latest table is kept, unless it is huge.
std::shared_ptr<const NormalScores> normal_scores(std::size_t size) {
  constexpr std::size_t largest_kept = std::size_t{1} << 22;
  if (size > largest_kept) return std::make_shared<const NormalScores>(size);
  static std::mutex mutex;
  static std::shared_ptr<const NormalScores> latest;
  const std::lock_guard lock(mutex);
  if (!latest || latest->size() != size) latest = std::make_shared<const NormalScores>(size);
  return latest;
}

using Entries = std::span<const DrawEntry>;

bool is_ranked(const DrawEntry& entry) { return entry.position != DrawEntry::dropped; }

std::size_t count_ranked(Entries tie) { return std::ranges::count_if(tie, is_ranked); }

void give_score(Entries tie, double score, double* scores) {
  for (const DrawEntry& entry : tie) {
    if (is_ranked(entry)) scores[entry.position] = score;
  }
}

}  // namespace

SortedDraws::SortedDraws(Series series) : series_(series), entries_(sorted_entries(series)) {}

double SortedDraws::quantile(double probability) const {
  if (!(probability >= 0 && probability <= 1)) return undefined;
  const double rank = static_cast<double>(entries_.size() - 1) * probability;
  const double below = entries_[static_cast<std::size_t>(std::floor(rank))].value;
  const double above = entries_[static_cast<std::size_t>(std::ceil(rank))].value;
  const double weight = rank - std::floor(rank);
  // Interpolating within a tie could round to just under it, and then no tied draw would be "at most" it.
  return below == above ? below : (1 - weight) * below + weight * above;
}

std::size_t SortedDraws::count_below(double value) const {
  const auto is_below = [value](const DrawEntry& entry) { return entry.value < value; };
  return std::partition_point(entries_.begin(), entries_.end(), is_below) - entries_.begin();
}

Chains SortedDraws::scores() const {
  Chains chains(series_, Split::yes);
  if (chains.values.empty()) return chains;
  const auto table = normal_scores(chains.values.size());
  double* const scores = chains.values.data();
  std::size_t rank = 0;
  for (Entries rest = entries_; !rest.empty();) {
    for (; rest.size() > 1 && rest[1].value != rest[0].value && is_ranked(rest[0]);
         rest = rest.subspan(1), ++rank) {
      scores[rest[0].position] = (*table)(rank, rank);
    }
    std::size_t size = 1;
    while (size < rest.size() && rest[size].value == rest[0].value) ++size;
    const std::size_t ranked = count_ranked(rest.first(size));
    if (ranked > 0) give_score(rest.first(size), (*table)(rank, rank + ranked - 1), scores);
    rank += ranked;
    rest = rest.subspan(size);
  }
  return chains;
}

// Distances grow outwards from the median on both sides, so the farthest draw is always at one end.
Chains SortedDraws::folded_scores() const {
  Chains chains(series_, Split::yes);
  if (chains.values.empty()) return chains;
  const auto table = normal_scores(chains.values.size());
  double* const scores = chains.values.data();
  const Entries all = entries_;
  const auto distance = [all, median = quantile(0.5)](std::size_t i) {
    return std::abs(all[i].value - median);
  };
  std::size_t rank = chains.values.size();
  for (std::size_t low = 0, end = all.size(); low < end;) {
    const double below = distance(low), above = distance(end - 1), farthest = std::max(below, above);
    // Arithmetic picks the side, since a branch would be a coin toss.
    const auto is_low = static_cast<std::size_t>(below > above);
    const std::size_t outer = end - 1 - is_low * (end - 1 - low), inner = outer - 1 + 2 * is_low;
    if (below != above && distance(inner) != farthest && is_ranked(all[outer])) {
      --rank;
      scores[all[outer].position] = (*table)(rank, rank);
      low += is_low;
      end -= 1 - is_low;
      continue;
    }
    const std::size_t old_low = low, old_end = end;
    while (low < end && distance(low) == farthest) ++low;
    while (low < end && distance(end - 1) == farthest) --end;
    const Entries lows = all.subspan(old_low, low - old_low), highs = all.subspan(end, old_end - end);
    const std::size_t ranked = count_ranked(lows) + count_ranked(highs);
    if (ranked == 0) continue;
    rank -= ranked;
    for (const Entries side : {lows, highs}) give_score(side, (*table)(rank, rank + ranked - 1), scores);
  }
  return chains;
}

}  // namespace mc::detail

double mc::quantile(Series series, double probability) {
  return detail::is_usable(series) ? detail::SortedDraws(series).quantile(probability) : detail::undefined;
}
