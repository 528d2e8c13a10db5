// Thins, grows and fetches the stored draws.
#include "run/draw_store.hpp"

#include <algorithm>
#include <utility>

namespace mc::detail {

DrawStore::DrawStore(const Engine& engine, int variables, const Sizes& sizes,
                     std::optional<std::int64_t> planned)
    : engine_(&engine),
      variables_(variables),
      chains_(sizes.stored_chains),
      window_(sizes.window),
      own_(engine.team().share_of(sizes.chains).among_first(chains_)),
      most_slots_(window_ > 0 ? window_ : sizes.keep / chains_),
      first_thin_(planned && window_ == 0 ? (*planned - 1) / most_slots_ + 1 : 1),
      thin_(first_thin_) {
  if (planned) reserve(std::min(stored(*planned), most_slots_), 0);
  // Growing would make the host wait, so a store of the usual size is taken whole.
  const bool is_usual = static_cast<double>(most_slots_) * static_cast<double>(slot_bytes()) < 1e8;
  if (!planned && is_usual && engine.runs_ahead()) reserve(most_slots_, 0);
}

void DrawStore::reserve(std::int64_t slots, std::int64_t filled) {
  if (slots <= slots_) return;
  slots_ = std::min(std::max(slots, 2 * slots_), most_slots_);
  if (own_.count == 0) return;
  Device& device = engine_->device();
  const Buffer old = std::exchange(buffer_, device.allocate(slots_ * slot_bytes()));
  if (filled > 0) device.copy(buffer_.get(), old.get(), filled * slot_bytes());
  if (old) device.wait();
}

Keep DrawStore::prepare(std::int64_t recorded, std::int64_t draws) {
  const std::int64_t first = window_ > 0 ? recorded / window_ * window_ : 0;
  while (stored(draws - first) > most_slots_) {
    thin_ *= 2;
    for (std::int64_t index = 1; index < stored(recorded) && own_.count > 0; ++index)
      engine_->device().copy(slot(index), slot(2 * index), slot_bytes());
  }
  used_ = stored(draws - first);
  reserve(used_, stored(recorded - first));
  return {slot(0), own_.count, thin_, first};
}

TeamGrid DrawStore::grid(std::int64_t slots) const {
  return {&engine_->device(), &engine_->team(), {slot(0), own_.count}, slots * variables_, chains_, own_};
}

void DrawStore::persist(Archive& archive) {
  archive("thin", thin_)("slots", used_);
  archive.require(thin_ >= 1 && used_ >= 0 && used_ <= most_slots_, "slots");
  reserve(used_, 0);
  grid(used_).persist(archive, "values");
}

Draws DrawStore::download(std::int64_t draws, const std::vector<std::string>& variables) const {
  const std::int64_t length = stored(draws);
  Draws result{variables, static_cast<std::size_t>(chains_), static_cast<std::size_t>(length), {}};
  if (engine_->team().is_leader()) result.values.resize(variables_ * chains_ * length);
  grid(length).gather([&](std::int64_t first_row, std::span<const double> values) {
    // A series at a time, so that the writes fill their cache lines.
    const std::int64_t rows = std::ssize(values) / chains_;
    for (std::int64_t lead = 0; lead < std::min(rows, variables_); ++lead) {
      const std::int64_t variable = (first_row + lead) % variables_;
      for (std::int64_t chain = 0; chain < chains_; ++chain) {
        double* to = &result.values[(variable * chains_ + chain) * length + (first_row + lead) / variables_];
        for (std::int64_t row = lead; row < rows; row += variables_) *to++ = values[row * chains_ + chain];
      }
    }
  });
  return result;
}

DeviceDraws DrawStore::share(std::int64_t draws) const {
  return {std::shared_ptr<const double>(buffer_, slot(0)), static_cast<std::size_t>(variables_),
          static_cast<std::size_t>(chains_), static_cast<std::size_t>(stored(draws))};
}

}  // namespace mc::detail
