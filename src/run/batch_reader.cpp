// A team passes its sums from member to member, so there they are fetched at once.
#include "run/batch_reader.hpp"

#include <numeric>
#include <utility>

namespace mc::detail {

std::int64_t BatchReader::start_of(int kind) const {
  return 2 * engine_->superchains(chains_) *
         std::accumulate(rows_.begin(), rows_.begin() + kind, std::int64_t{0});
}

void BatchReader::request(std::int64_t draws, const std::array<Grid, Batch::kinds>& grids) {
  Batch& batch = waiting_.emplace_back(Batch{draws});
  if (!engine_->runs_ahead()) {
    for (int kind = 0; kind < Batch::kinds && rows_[kind] > 0; ++kind)
      batch.of[kind] = {*engine_, grids[kind], rows_[kind], chains_};
    return;
  }
  Device& device = engine_->device();
  const std::size_t bytes = start_of(Batch::kinds) * sizeof(double);
  if (parcels_.size() < waiting_.size())
    parcels_.push_back({device.allocate(bytes), device.allocate_pinned(bytes)});
  const Parcel& parcel = parcels_[waiting_.size() - 1];
  auto* const results = static_cast<double*>(parcel.on_device.get());
  const std::int64_t superchains = engine_->superchains(chains_);
  device.clear(results, bytes);
  for (int kind = 0; kind < Batch::kinds && rows_[kind] > 0; ++kind)
    device.for_each(rows_[kind] * superchains,
                    SumSuperchains{grids[kind], superchains, chains_, 0, results + start_of(kind)});
  device.download_behind(parcel.on_host.get(), results, bytes);
}

std::vector<Batch> BatchReader::collect() {
  if (waiting_.empty() || parcels_.empty()) return std::exchange(waiting_, {});
  engine_->wait();
  for (std::size_t index = 0; index < waiting_.size(); ++index) {
    const auto* const results = static_cast<const double*>(parcels_[index].on_host.get());
    for (int kind = 0; kind < Batch::kinds; ++kind)
      waiting_[index].of[kind] = {chains_, std::span(results + start_of(kind), results + start_of(kind + 1)),
                                  engine_->pilots()};
  }
  return std::exchange(waiting_, {});
}

}  // namespace mc::detail
