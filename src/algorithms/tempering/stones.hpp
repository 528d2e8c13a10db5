// Estimates from the sums that the swaps leave: the evidence, or a tail probability.
#pragma once

#include <cstdint>
#include <vector>

#include "algorithms/tempering/exchange.hpp"
#include "algorithms/tempering/tempered.hpp"

namespace mc::detail {

class Stones {
 public:
  Stones(const Exchange& exchange, const TunedLadder& ladder, std::int64_t ladders)
      : exchange_(exchange), ladder_(ladder), ladders_(ladders) {}

  /// Notes the sums so far. Few ladders give too few degrees of freedom, so theirs are cut in time too.
  void end_batch();
  void clear() {
    ends_.clear();
    batches_ = 0;
    stride_ = 1;
  }
  void persist(Archive& archive) { archive("ends", ends_)("batches", batches_)("stride", stride_); }

  /// Adds the estimate, and whatever speaks against it.
  void measure(Findings& findings) const;

 private:
  struct BatchEnd {
    std::int64_t cycles = 0;
    SuperchainSums sums;

    void persist(Archive& archive) { archive("scans", cycles)("sums", sums); }
  };
  Measurement log_of_product(const std::vector<int>& rows, const std::vector<BatchEnd>& ends) const;
  bool have_mixed(const std::vector<int>& rows, const SuperchainSums& sums) const;

  const Exchange& exchange_;
  const TunedLadder& ladder_;
  std::int64_t ladders_;
  std::vector<BatchEnd> ends_;
  std::int64_t batches_ = 0, stride_ = 1;
};

}  // namespace mc::detail
