// What the host learns from every draw, stored or not: sums for each superchain, at the end of each
// batch of draws. Superchains are independent, so their spread gives honest standard errors.
#pragma once

#include <cstdint>
#include <vector>

#include <manychain/summary.hpp>

#include "engine/superchain_sums.hpp"

namespace mc::detail {

/// With this many superchains their means alone give a standard error good to 13%.
inline constexpr std::int64_t enough_superchains = 32;

/// A ratio of mean squares, which has an F distribution once the chains have converged.
struct RatioTest {
  double ratio = 0;
  double numerator_freedom = 0, denominator_freedom = 0;

  /// 1 where the test has no degrees of freedom.
  double p_value() const;
};

struct Assessment {
  Estimate estimate;  ///< without its name, and without the fields that need stored draws
  bool is_constant = false;
  /// Of the mean, from the spread of single chains. It holds only if `mixing` passes, but with
  /// 1024 chains it is good to 4% where the superchains' is good to 12%.
  double ess_by_chains = 0;
  // Each is the worse of the tests on the variable and on its square.
  RatioTest mixing;  ///< do chains remember where they started?
  RatioTest drift;   ///< do the two halves of the run differ?
};

class Moments {
 public:
  /// `center` is what was subtracted from each variable.
  Moments(std::vector<double> center, std::int64_t chains);

  /// Few superchains need many batches, to make up the degrees of freedom.
  std::size_t batch_limit() const;
  std::size_t batches() const { return ends_.size(); }
  std::int64_t draws() const { return ends_.empty() ? 0 : ends_.back().draws; }

  /// Ends a batch. `sums` is of Recording::sums, over all `draws` so far.
  void add(std::int64_t draws, SuperchainSums sums);
  /// Joins the batches in pairs, so that memory does not grow with the run.
  void merge_pairs();
  void clear() { ends_.clear(); }
  void persist(Archive& archive);

  /// Of each standard error, once there are `wanted_stretches()` batches.
  double freedom() const;
  std::size_t wanted_stretches() const;

  std::vector<Assessment> assess() const;

 private:
  struct BatchEnd {
    std::int64_t draws = 0;
    std::vector<double> sums;  ///< for each row of the first and second powers, and each superchain

    void persist(Archive& archive) { archive("draws", draws), archive("sums", sums); }
  };
  struct Analysis {
    double mean, variance_of_mean, variance_by_chains;
    RatioTest mixing, drift;
  };

  double mean_of(std::size_t row) const;
  /// The sum of the squared deviations of a superchain's chain means from their own mean.
  double spread_within(std::size_t row, std::int64_t superchain) const;
  Analysis analyse(std::size_t row) const;
  void add_rhats(std::size_t variable, Estimate& estimate) const;

  std::vector<double> center_;
  std::int64_t chains_, superchains_;
  std::vector<BatchEnd> ends_;
  SuperchainSums latest_;
};

}  // namespace mc::detail
