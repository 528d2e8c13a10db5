// Advances the reported chains, and brings their sums to the host.
#include "run/population.hpp"

#include <algorithm>

#include "run/deadline.hpp"

namespace mc::detail {

Population::Population(Scheme& scheme, const Warmed& warmed, const Sizes& sizes,
                       std::optional<std::int64_t> planned_draws, std::filesystem::path spool)
    : scheme_(&scheme),
      state_(engine().device(), engine().shape().state_rows(),
             padded_to_warps(engine().own(chains())) * std::ssize(engine().rungs)),
      sums_(engine().device(), std::int64_t{3} * engine().shape().variables, engine().own(chains())),
      center_(engine().device().allocate(warmed.center.size() * sizeof(double))),
      stored_(engine(), sizes, planned_draws, scheme.moves_per_draw(), std::move(spool)),
      reader_(engine(), chains(), sums_.rows()),
      moments_(warmed.center, chains()) {
  Device& device = engine().device();
  const Share share = engine().team().share_of(chains());
  device.upload(center_.get(), warmed.center.data(), warmed.center.size() * sizeof(double));
  // The padding starts from pilots too, so that it never runs a model at a point that it cannot take.
  device.for_each(engine().shape().acceptance_row() * state_.chains(),
                  FanOut{warmed.pilots->view(), state_.view(), superchains(), pilot_count,
                         padded_to_warps(share.count), state_.chains(), share.first});
}

std::int64_t Population::advance(std::int64_t draws, const Recording& recording) {
  const std::int64_t before = advancing_since_.value_or(engine().effort().iterations);
  advancing_since_ = before;
  try {
    scheme_->advance(state_, draws, recording, engine().effort().iterations - before);
  } catch (const TimeIsUp&) {
    draws = scheme_->cut_short(state_, engine().effort().iterations - before, recording);
    is_cut_short_ = true;
  }
  advancing_since_.reset();
  age_ += draws;
  return draws;
}

std::int64_t Population::begun_draws() const {
  return recorded_ +
         (advancing_since_ ? scheme_->begun(engine().effort().iterations - *advancing_since_) : 0);
}

void Population::discard(std::int64_t draws) {
  collect();
  advance(draws, {});
  engine().wait();  // so that the clock of sampling starts after it
  scheme_->clear();
  state_.clear(engine().shape().acceptance_row(), engine().shape().counted_rows());
  sums_.clear(0, sums_.rows());
  stored_.clear();
  moments_.clear();
  totals_ = {}, recorded_ = 0;
}

void Population::record_until(std::int64_t draws) {
  for (is_cut_short_ = false; recorded_ < draws && !is_cut_short_; stored_.flush(recorded_)) {
    const std::int64_t end = stored_.room_until(recorded_, draws);
    Recording recording{
        .sums = sums_.view(), .center = static_cast<const double*>(center_.get()), .first_draw = recorded_};
    stored_.prepare(recorded_, end, recording);
    recorded_ += advance(end - recorded_, recording);
  }
  reader_.request(recorded_, sums_.view(), state_.view(engine().shape().acceptance_row()));
}

void Population::collect() {
  for (Batch& batch : reader_.collect()) {
    moments_.add(batch.draws, std::move(batch.sums));
    totals_ = {static_cast<double>(chains()) * static_cast<double>(batch.draws) * scheme_->moves_per_draw(),
               batch.counts.total(0), batch.counts.total(1), batch.counts.total(2)};
  }
}

Fetched Population::fetch(bool leaves_on_device) {
  return stored_.fetch(recorded_, state_.view(engine().shape().divergence_row()), leaves_on_device);
}

void Population::persist(Archive& archive) {
  collect();
  archive("age", age_), archive("recorded", recorded_), archive("advancing_since", advancing_since_);
  archive("iterations", totals_.iterations), archive("acceptance", totals_.acceptance);
  archive("divergences", totals_.divergences), archive("nans", totals_.nans);
  archive("moments", moments_), archive("scheme", *scheme_);
  archive.require(recorded_ >= moments_.draws() && recorded_ <= age_, "recorded");
  const std::int64_t since = advancing_since_.value_or(0);
  archive.require(since >= 0 && since <= engine().effort().iterations, "advancing_since");
  TeamGrid::of(engine(), state_, chains(), std::ssize(engine().rungs)).persist(archive, "state");
  TeamGrid::of(engine(), sums_, chains()).persist(archive, "sums");
  archive("stored", stored_);
}

}  // namespace mc::detail
