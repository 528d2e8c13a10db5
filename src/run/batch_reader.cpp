// A team passes its sums from member to member, so there they are fetched at once.
#include "run/batch_reader.hpp"

#include <utility>

namespace mc::detail {

void BatchReader::request(std::int64_t draws, Grid sums, Grid counts) {
  if (!engine_->runs_ahead()) {
    waiting_.push_back(
        {draws, {*engine_, sums, sum_rows_, chains_}, {*engine_, counts, Shape::total_rows, chains_}});
    return;
  }
  Device& device = engine_->device();
  const std::size_t bytes = numbers_in(sum_rows_ + Shape::total_rows) * sizeof(double);
  if (parcels_.size() == waiting_.size())
    parcels_.push_back({device.allocate(bytes), device.allocate_pinned(bytes)});
  const Parcel& parcel = parcels_[waiting_.size()];
  auto* const results = static_cast<double*>(parcel.on_device.get());
  const std::int64_t superchains = superchains_of(chains_);
  device.clear(results, bytes);
  device.for_each(sum_rows_ * superchains, SumSuperchains{sums, superchains, chains_, 0, results});
  device.for_each(Shape::total_rows * superchains,
                  SumSuperchains{counts, superchains, chains_, 0, results + numbers_in(sum_rows_)});
  device.download_behind(parcel.on_host.get(), results, bytes);
  waiting_.push_back({draws, {}, {}});
}

std::vector<Batch> BatchReader::collect() {
  if (waiting_.empty() || parcels_.empty()) return std::exchange(waiting_, {});
  engine_->wait();
  for (std::size_t index = 0; index < waiting_.size(); ++index) {
    const std::span<const double> results(static_cast<const double*>(parcels_[index].on_host.get()),
                                          numbers_in(sum_rows_ + Shape::total_rows));
    waiting_[index].sums = {chains_, results.first(numbers_in(sum_rows_))};
    waiting_[index].counts = {chains_, results.subspan(numbers_in(sum_rows_))};
  }
  return std::exchange(waiting_, {});
}

}  // namespace mc::detail
