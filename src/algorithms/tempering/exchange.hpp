// Carries out the host's swap schedule on the device, and holds the sums that the swaps leave.
#pragma once

#include <cstdint>
#include <vector>

#include <manychain/kernels/tempering/swap.hpp>

#include "device/engine.hpp"
#include "device/superchain_sums.hpp"

namespace mc::detail {

class Exchange {
 public:
  /// Without `log_stones`, no stones are summed.
  Exchange(Engine& engine, int rungs, const Tempering& tempering, std::int64_t ladders,
           const std::vector<double>& log_stones = {});
  /// Of the sums that it keeps for each ladder.
  static int rows_for(int rungs) { return SwapPlan{.shape = {}, .rung_count = rungs, .sums = {}}.rows(); }

  /// Launches the swaps that follow a cycle's moves.
  void swap(const Launch& moves);
  void clear();
  void persist(Archive& archive);

  /// The rows of the sums.
  const SwapPlan& plan() const { return plan_; }
  std::int64_t cycles() const { return cycles_; }
  /// What the swaps' launches took, which on a GPU is only the time to queue them.
  double seconds() const { return seconds_; }
  SuperchainSums sums() const { return {*engine_, sums_.view(), sums_.rows(), ladders_}; }
  /// For each gap.
  std::vector<double> swap_rates(const SuperchainSums& totals) const;
  /// Of a few replicas of the first ladder, over the first cycles since `clear`.
  std::vector<std::vector<int>> replica_paths() const;

 private:
  std::size_t shift_count() const { return std::size_t{followed_cycles} * plan_.rung_count; }
  std::vector<int> download_shifts() const;

  Engine* engine_;
  const Tempering* tempering_;
  std::int64_t ladders_;
  Kernel kernel_;
  SwapPlan plan_;
  DeviceGrid sums_;
  Buffer log_stones_, shifts_;
  std::int64_t cycles_ = 0, scheduled_ = 0;
  double seconds_ = 0;
};

/// A launch of a kernel that changes rungs: it runs once for each ladder, and needs no scratch memory.
inline Launch for_each_ladder(Launch moves) {
  moves.shape = {};
  moves.rung_count = 1;
  return moves;
}

}  // namespace mc::detail
