// Estimates and their errors from sums that each ladder keeps. The errors come from independent parts, so
// they allow for all correlation between rungs and between cycles.
#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include <manychain/measurements.hpp>

#include "device/superchain_sums.hpp"

namespace mc::detail {

/// Only a replica that has come from a reference brings the posterior news of the modes' weights.
inline std::int64_t needed_round_trips(std::int64_t ladders) { return std::max<std::int64_t>(100, ladders); }

class LadderSums {
 public:
  struct End {
    std::int64_t cycles = 0;
    SuperchainSums sums;

    void persist(Archive& archive) { archive("scans", cycles)("sums", sums); }
  };

  explicit LadderSums(std::int64_t ladders) : ladders_(ladders) {}

  /// Notes the sums so far. Few ladders give too few degrees of freedom, so theirs are cut in time too.
  void end_batch(std::int64_t cycles, const std::function<SuperchainSums()>& sums);
  void clear() { *this = LadderSums(ladders_); }
  void persist(Archive& archive) { archive("ends", ends_)("batches", batches_)("stride", stride_); }

  /// The log of the product of some rows' means, over that of others'.
  Measurement log_of_ratio(const std::vector<int>& above, const std::vector<int>& below,
                           const End& now) const;
  Measurement mean_of_sum(const std::vector<int>& rows, const End& now) const;
  bool gives_errors(const End& now) const;
  /// The verdict's mixing test, on rungs that the verdict does not see.
  bool have_mixed(const std::vector<int>& rows, const SuperchainSums& sums) const;

 private:
  /// The standard error of the sum of the rows' totals, each times its factor.
  double error_of(const std::vector<std::pair<int, double>>& terms, const End& now) const;
  std::vector<End> ends_until(const End& now) const;

  std::int64_t ladders_;
  std::vector<End> ends_;
  std::int64_t batches_ = 0, stride_ = 1;
};

}  // namespace mc::detail
