// Sorts a variable's draws once, and derives every rank and quantile from that order.
#include "diagnostics/ranks.hpp"

#include <algorithm>
#include <cmath>
#include <memory>
#include <mutex>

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
  const auto is_below = [value](const Entry& entry) { return entry.value < value; };
  return std::partition_point(entries_.begin(), entries_.end(), is_below) - entries_.begin();
}

Chains SortedDraws::scores() const { return scores_of(entries_); }

// Distances grow outwards from the median on both sides, so merging the sides sorts them.
Chains SortedDraws::folded_scores() const {
  const double median = quantile(0.5);
  Entries folded(entries_.size());
  std::size_t low = 0, high = entries_.size() - 1;
  for (auto farthest = folded.rbegin(); farthest != folded.rend(); ++farthest) {
    const bool take_low = std::abs(entries_[low].value - median) > std::abs(entries_[high].value - median);
    const Entry& entry = entries_[take_low ? low : high];
    *farthest = {std::abs(entry.value - median), entry.position};
    low += static_cast<std::size_t>(take_low);
    high -= static_cast<std::size_t>(!take_low);
  }
  return scores_of(folded);
}

Chains SortedDraws::scores_of(const Entries& ascending) const {
  Chains chains(series_, Split::yes);
  if (chains.values.empty()) return chains;
  const auto table = normal_scores(chains.values.size());
  std::size_t rank = 0;
  for (auto tie = ascending.begin(); tie != ascending.end();) {
    // Most draws have no tie, and their time goes on the scattered writes.
    constexpr std::ptrdiff_t ahead = 24;
    for (; ascending.end() - tie > ahead && tie[1].value != tie->value && tie->position != dropped;
         ++tie, ++rank) {
      __builtin_prefetch(chains.values.data() + std::min(tie[ahead].position, chains.values.size()), 1);
      chains.values[tie->position] = (*table)(rank, rank);
    }
    const std::size_t first = rank;
    auto end = tie;
    for (; end != ascending.end() && end->value == tie->value; ++end) {
      rank += static_cast<std::size_t>(end->position != dropped);
    }
    for (; tie != end; ++tie) {
      if (tie->position != dropped) chains.values[tie->position] = (*table)(first, rank - 1);
    }
  }
  return chains;
}

}  // namespace mc::detail

double mc::quantile(Series series, double probability) {
  return detail::is_usable(series) ? detail::SortedDraws(series).quantile(probability) : detail::undefined;
}
