// Brings each batch's sums to the host. On one GPU they are copied while the next batch runs.
#pragma once

#include <array>
#include <vector>

#include <manychain/kernels/compose/record.hpp>

#include "device/superchain_sums.hpp"

namespace mc::detail {

struct Batch {
  /// The grids that a batch sums: Recording::sums, Shape's totals, each rung's evaluations from the
  /// coldest on, and Watch::sums.
  enum Kind { sums, totals, evaluations, watched, kinds };

  std::int64_t draws = 0;  ///< of each chain, at its end
  std::array<SuperchainSums, kinds> of{};
};

class BatchReader {
 public:
  BatchReader(Engine& engine, std::int64_t chains, int rungs, std::int64_t watched_rows)
      : engine_(&engine),
        chains_(chains),
        rows_{sum_rows(engine.shape()), Shape::total_rows, rungs, watched_rows} {}
  /// The most that it takes of the back end's memory: two batches.
  static double numbers(const Shape& shape, int pilots, int rungs, std::int64_t watched_rows) {
    return 4.0 * pilots * static_cast<double>(sum_rows(shape) + Shape::total_rows + rungs + watched_rows);
  }

  /// Takes the grids as the work so far will leave them.
  void request(std::int64_t draws, const std::array<Grid, Batch::kinds>& grids);
  /// Those that were requested and not yet collected. Their sums may not be here yet.
  const std::vector<Batch>& waiting() const { return waiting_; }
  std::vector<Batch> collect();

 private:
  struct Parcel {
    Buffer on_device, on_host;
  };

  /// Where a kind's sums start in a parcel.
  std::int64_t start_of(int kind) const;

  Engine* engine_;
  std::int64_t chains_;
  std::array<std::int64_t, Batch::kinds> rows_;
  std::vector<Batch> waiting_;
  std::vector<Parcel> parcels_;
};

}  // namespace mc::detail
