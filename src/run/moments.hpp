// What the host learns from every draw, stored or not: sums for each superchain, at the end of each
// batch of draws. Superchains are independent, so their spread gives honest standard errors.
#pragma once

#include <cstdint>
#include <vector>

#include <manychain/summary.hpp>

#include "device/superchain_sums.hpp"
#include "run/ratio_test.hpp"

namespace mc::detail {

/// With this many superchains their means alone give a standard error good to 13%.
inline constexpr std::int64_t enough_superchains = 32;

struct Assessment {
  Estimate estimate;  ///< without its name, and without the fields that need stored draws
  bool is_constant = false;
  /// How far the farthest superchain stays from the center in every batch, over the median one's distance.
  double stray_distance = 0;
  // Each is the worse of the tests on the variable and on its square.
  RatioTest mixing;  ///< do chains remember where they started?
  RatioTest drift;   ///< do the two halves of the run differ?
};

class Moments {
 public:
  /// `center` is what was subtracted from each variable.
  Moments(std::vector<double> center, std::int64_t chains, int pilots = pilot_count);

  /// The most that it holds, for so many variables.
  static double numbers(int variables, int pilots);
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
  double degrees_of_freedom() const;
  std::size_t wanted_stretches() const;

  std::vector<Assessment> assess() const;

 private:
  struct BatchEnd {
    std::int64_t draws = 0;
    std::vector<double> sums;  ///< for each row of the first and second powers, and each superchain

    void persist(Archive& archive) { archive("draws", draws)("sums", sums); }
  };
  /// Some successive batches of one row.
  struct Stretch {
    double draws = 0;
    double mean = 0;
    std::vector<double> means{};  ///< of each superchain
  };
  struct Analysis {
    double variance_of_mean;
    RatioTest mixing{}, drift{};
  };

  static double squared(double x) { return x * x; }
  double mean_of(std::size_t row) const;
  /// The sum of the squared deviations of a superchain's chain means from their own mean.
  double spread_within(std::size_t row, std::int64_t superchain) const;
  Stretch stretch_of(std::size_t row, std::size_t first_batch, std::size_t end_batch) const;
  /// Does a superchain's level at the end of the run depend on its level at the beginning?
  RatioTest compare_ends(std::size_t row, double ess_of_chain, double floor) const;
  /// `variance` is that of the row's draws.
  Analysis analyse(std::size_t row, double variance) const;
  Assessment assess(std::size_t variable) const;
  double stray_distance(std::size_t variable) const;
  void add_rhats(std::size_t variable, Estimate& estimate) const;

  std::vector<double> center_;
  std::int64_t chains_, superchains_;
  std::vector<BatchEnd> ends_;
  SuperchainSums latest_;
};

}  // namespace mc::detail
