// Brings each batch's sums to the host. On one GPU they are copied while the next batch runs.
#pragma once

#include <cstdint>
#include <vector>

#include "engine/superchain_sums.hpp"

namespace mc::detail {

struct Batch {
  std::int64_t draws = 0;  ///< of each chain, at its end
  SuperchainSums sums, counts;
};

class BatchReader {
 public:
  BatchReader(Engine& engine, std::int64_t chains, std::int64_t sum_rows)
      : engine_(&engine), chains_(chains), sum_rows_(sum_rows) {}

  /// Takes the grids as the work so far will leave them. `counts` has Shape::total_rows.
  void request(std::int64_t draws, Grid sums, Grid counts);
  /// Those that were requested and not yet collected. Their sums may not be here yet.
  const std::vector<Batch>& waiting() const { return waiting_; }
  std::vector<Batch> collect();

 private:
  struct Parcel {
    Buffer on_device, on_host;
  };
  std::int64_t numbers_in(std::int64_t rows) const { return 2 * rows * superchains_of(chains_); }

  Engine* engine_;
  std::int64_t chains_, sum_rows_;
  std::vector<Batch> waiting_;
  std::vector<Parcel> parcels_;
};

}  // namespace mc::detail
