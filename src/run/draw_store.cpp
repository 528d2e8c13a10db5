// Thins, grows and fetches the stored draws.
#include "run/draw_store.hpp"

#include <algorithm>
#include <utility>

namespace mc::detail {
namespace {

/// Rather fewer chains than chains shorter than this: rank R-hat and ESS need a few draws of each.
constexpr std::int64_t shortest_stored_chain = 20;

}  // namespace

DrawStore::DrawStore(Device& device, int variables, std::int64_t chains, std::int64_t keep,
                     std::optional<std::int64_t> planned)
    : device_(&device),
      variables_(variables),
      chains_(std::clamp<std::int64_t>(
          keep / std::min(planned.value_or(shortest_stored_chain), shortest_stored_chain), 1, chains)),
      most_slots_(std::min(keep / chains_, planned.value_or(keep))),
      first_thin_(planned ? (*planned + most_slots_ - 1) / most_slots_ : 1),
      thin_(first_thin_) {
  if (planned) prepare(0, *planned);
}

Keep DrawStore::prepare(std::int64_t recorded, std::int64_t draws) {
  while (stored(draws) > most_slots_) {
    thin_ *= 2;
    for (std::int64_t index = 1; index < stored(recorded); ++index) {
      device_->copy(slot(index), slot(2 * index), slot_bytes());
    }
  }
  if (stored(draws) > slots_) {
    slots_ = std::min(std::max(stored(draws), 2 * slots_), most_slots_);
    const Buffer old = std::exchange(buffer_, device_->allocate(slots_ * slot_bytes()));
    if (recorded > 0) device_->copy(buffer_.get(), old.get(), stored(recorded) * slot_bytes());
    device_->wait();
  }
  return {slot(0), chains_, thin_};
}

Draws DrawStore::download(std::int64_t draws, const std::vector<std::string>& variables) const {
  const auto length = static_cast<std::size_t>(stored(draws));
  const auto series = static_cast<std::size_t>(variables_ * chains_);
  Draws result{variables, static_cast<std::size_t>(chains_), length, std::vector<double>(series * length)};
  // A few slots at a time: enough to fill a cache line of each series, without a second full copy.
  const std::size_t together =
      std::clamp<std::size_t>((std::size_t{1} << 17) / series, std::min<std::size_t>(8, length), length);
  std::vector<double> slots(together * series);
  for (std::size_t first = 0; first < length; first += together) {
    const std::size_t count = std::min(together, length - first);
    device_->download(slots.data(), slot(static_cast<std::int64_t>(first)), count * slot_bytes());
    for (std::size_t index = 0; index < series; ++index) {
      for (std::size_t draw = 0; draw < count; ++draw) {
        result.values[index * length + first + draw] = slots[draw * series + index];
      }
    }
  }
  return result;
}

DeviceDraws DrawStore::share(std::int64_t draws) const {
  return {std::shared_ptr<const double>(buffer_, slot(0)), static_cast<std::size_t>(variables_),
          static_cast<std::size_t>(chains_), static_cast<std::size_t>(stored(draws))};
}

}  // namespace mc::detail
