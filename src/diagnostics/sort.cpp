// Deals the draws into buckets that fit the cache, and each of those into buckets of about one draw. That
// leaves little to compare. At worst, with nearly all in one bucket, a comparison sort has its whole job
// still to do.
#include "diagnostics/ranks.hpp"

#include <algorithm>
#include <boost/sort/pdqsort/pdqsort.hpp>
#include <cstdint>
#include <numeric>
#include <span>

namespace mc::detail {
namespace {

/// Equal intervals from `low` to `high`. The end ones take what lies beyond.
class Buckets {
 public:
  Buckets(std::size_t count, double low, double high)
      : low_(low), last_(static_cast<double>(count - 1)), scale_(static_cast<double>(count) / (high - low)) {}

  /// Never smaller for a larger value. A range of 0 or infinity can give a NaN, which goes first.
  std::size_t of(double value) const {
    const double bucket = (value - low_) * scale_;
    const double above_zero = bucket > 0 ? bucket : 0;
    return static_cast<std::int64_t>(above_zero < last_ ? above_zero : last_);
  }

 private:
  double low_, last_, scale_;
};

/// Keeps its work space from one bucket to the next.
class FineSorter {
 public:
  void sort(std::span<DrawEntry> entries) {
    if (entries.size() < 2) return;
    if (entries.size() > std::numeric_limits<Count>::max()) return compare_and_sort(entries);
    double low = entries.front().value, high = low;
    for (const DrawEntry& entry : entries) {
      low = std::min(low, entry.value);
      high = std::max(high, entry.value);
    }
    if (low == high) return;
    const Buckets buckets(2 * entries.size(), low, high);
    next_.assign(2 * entries.size(), 0);
    copy_.assign(entries.begin(), entries.end());
    Count fullest = 0;
    for (const DrawEntry& entry : copy_) fullest = std::max(fullest, ++next_[buckets.of(entry.value)]);
    std::exclusive_scan(next_.begin(), next_.end(), next_.begin(), Count{0});
    for (const DrawEntry& entry : copy_) entries[next_[buckets.of(entry.value)]++] = entry;
    if (fullest > most_inserted) sort_full_buckets(entries);
    insert_strays(entries);
  }

 private:
  using Count = std::uint32_t;
  static constexpr std::size_t most_inserted = 24;

  static void compare_and_sort(std::span<DrawEntry> entries) {
    boost::sort::pdqsort_branchless(entries.data(), entries.data() + entries.size(),
                                    [](const DrawEntry& a, const DrawEntry& b) { return a.value < b.value; });
  }

  void sort_full_buckets(std::span<DrawEntry> entries) const {
    std::size_t start = 0;
    for (const std::size_t end : next_) {
      if (end - start > most_inserted) compare_and_sort(entries.subspan(start, end - start));
      start = end;
    }
  }

  static void insert_strays(std::span<DrawEntry> entries) {
    for (std::size_t index = 1; index < entries.size(); ++index) {
      if (entries[index - 1].value <= entries[index].value) continue;
      const DrawEntry stray = entries[index];
      std::size_t place = index;
      for (; place > 0 && entries[place - 1].value > stray.value; --place)
        entries[place] = entries[place - 1];
      entries[place] = stray;
    }
  }

  std::vector<DrawEntry> copy_;
  std::vector<Count> next_;
};

}  // namespace

void sort_values(std::span<double> values) {
  boost::sort::pdqsort_branchless(values.data(), values.data() + values.size());
}

std::vector<DrawEntry> sorted_entries(Series series) {
  const std::span<const double> values = series.values;
  double low = values.front(), high = low;
  for (std::size_t i = 0; i < values.size(); i += values.size() / 128 + 1) {
    low = std::min(low, values[i]);
    high = std::max(high, values[i]);
  }
  std::vector<std::size_t> next(std::min<std::size_t>(values.size() / 384 + 1, 256));
  const Buckets buckets(next.size(), low, high);
  for (const double value : values) ++next[buckets.of(value)];
  std::exclusive_scan(next.begin(), next.end(), next.begin(), std::size_t{0});

  std::vector<DrawEntry> entries(values.size());
  const auto deal = [&](std::size_t position, double value) {
    entries[next[buckets.of(value)]++] = {value, position};
  };
  for_each_position(series, Split::yes, deal);
  if (series.draws() % 2 == 1) {
    for (std::size_t chain = 0; chain < series.chains; ++chain)
      deal(DrawEntry::dropped, series.chain(chain)[series.draws() / 2]);
  }

  FineSorter sorter;
  std::size_t start = 0;
  for (const std::size_t end : next) {
    sorter.sort(std::span(entries).subspan(start, end - start));
    start = end;
  }
  return entries;
}

}  // namespace mc::detail
