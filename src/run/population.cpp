// Advances the reported chains, and brings their sums to the host.
#include "run/population.hpp"

#include "run/deadline.hpp"

namespace mc::detail {

Population::Population(Algorithm& algorithm, const Sizes& sizes, std::optional<std::int64_t> planned_draws,
                       std::filesystem::path spool)
    : algorithm_(&algorithm),
      state_(engine().device(), engine().shape().state_rows(),
             padded_to_warps(engine().own(chains())) * algorithm.sampler().rung_count()),
      sums_(engine().device(), sum_rows(engine().shape()), engine().own(chains())),
      center_(engine().device().allocate(algorithm.warmed().center.size() * sizeof(double))),
      stored_(engine(), sizes, planned_draws, algorithm.moves_per_draw(), std::move(spool)),
      reader_(engine(), chains(), algorithm.sampler().rung_count(),
              WatchedSums::rows_for(std::ssize(algorithm.warmed().watched.coordinates))),
      moments_(algorithm.warmed().center, chains(), engine().pilots()) {
  const Warmed& warmed = algorithm.warmed();
  if (!warmed.watched.coordinates.empty()) watched_.emplace(engine(), warmed.watched, chains());
  Device& device = engine().device();
  const Share share = engine().team().share_of(chains());
  device.upload(center_.get(), warmed.center.data(), warmed.center.size() * sizeof(double));
  if (!engine().model().circles.empty()) {
    std::vector<double> periods(warmed.center.size());
    for (const Description::Circle& circle : engine().model().circles) {
      if (circle.variable >= 0) periods[circle.variable] = circle.period;
    }
    periods_ = device.allocate(periods.size() * sizeof(double));
    device.upload(periods_.get(), periods.data(), periods.size() * sizeof(double));
  }
  // The padding starts from pilots too, so that it never runs a model at a point that it cannot take.
  device.for_each(engine().shape().acceptance_row() * state_.chains(),
                  FanOut{warmed.pilots.value().view(), state_.view(), superchains(), engine().pilots(),
                         padded_to_warps(share.count), state_.chains(), share.first});
  algorithm.place(state_);
}

std::int64_t Population::advance(std::int64_t draws, const Recording& recording) {
  const std::int64_t before = advancing_since_.value_or(engine().effort().iterations);
  advancing_since_ = before;
  try {
    algorithm_->advance(state_, draws, recording, engine().effort().iterations - before);
  } catch (const TimeIsUp&) {
    draws = algorithm_->cut_short(state_, engine().effort().iterations - before, recording);
    is_cut_short_ = true;
  }
  advancing_since_.reset();
  age_ += draws;
  return draws;
}

std::int64_t Population::begun_draws() const {
  return recorded_ +
         (advancing_since_ ? algorithm_->begun(engine().effort().iterations - *advancing_since_) : 0);
}

void Population::discard(std::int64_t draws) {
  collect();
  advance(draws, {});
  engine().wait();  // so that the clock of sampling starts after it
  add_evaluations({engine(), evaluations(), algorithm_->sampler().rung_count(), chains()});
  algorithm_->clear();
  state_.clear(engine().shape().acceptance_row(), engine().shape().counted_rows());
  sums_.clear(0, sums_.rows());
  stored_.clear();
  moments_.clear();
  if (watched_) {
    watched_->sums.clear(0, watched_->sums.rows());
    watched_->moments.clear();
  }
  totals_ = {};
  recorded_ = 0;
}

void Population::use_double() {
  algorithm_->sampler().use(Precision::float64);
  engine().evaluate({algorithm_->sampler(), state_, chains()});
}

void Population::record_until(std::int64_t draws) {
  for (is_cut_short_ = false; recorded_ < draws && !is_cut_short_; stored_.flush(recorded_)) {
    const std::int64_t end = stored_.room_until(recorded_, draws);
    Recording recording{.sums = sums_.view(),
                        .center = static_cast<const double*>(center_.get()),
                        .first_draw = recorded_,
                        .counts_parts = engine().plan().lists_parts,
                        .watch = watched_ ? watched_->view() : Watch(),
                        .periods = static_cast<const double*>(periods_.get())};
    stored_.prepare(recorded_, end, recording);
    recorded_ += advance(end - recorded_, recording);
  }
  reader_.request(recorded_, {sums_.view(), state_.view(engine().shape().acceptance_row()), evaluations(),
                              watched_ ? watched_->sums.view() : Grid()});
  state_.clear(engine().shape().evaluations_row(), 1);
}

void Population::add_evaluations(const SuperchainSums& counted) {
  double on_all = 0;
  for (int place = 0; place < algorithm_->sampler().rung_count(); ++place) on_all += counted.total(place);
  counted_.add(counted.total(0), on_all, chains());
}

Effort Population::effort() {
  collect();
  const Effort& before = engine().effort();
  return {before.iterations, before.evaluations + counted_.evaluations,
          before.evaluations_per_chain + counted_.evaluations_per_chain};
}

void Population::collect() {
  for (Batch& batch : reader_.collect()) {
    moments_.add(batch.draws, std::move(batch.of[Batch::sums]));
    if (watched_) watched_->moments.add(batch.draws, std::move(batch.of[Batch::watched]));
    add_evaluations(batch.of[Batch::evaluations]);
    const SuperchainSums& counts = batch.of[Batch::totals];
    totals_ = {
        static_cast<double>(chains()) * static_cast<double>(batch.draws) * algorithm_->moves_per_draw(),
        counts.total(0), counts.total(1), counts.total(2)};
  }
}

void Population::merge_batches() {
  collect();
  moments_.merge_pairs();
  if (watched_) watched_->moments.merge_pairs();
}

std::vector<Assessment> Population::assess_watched() {
  collect();
  return watched_ ? watched_->moments.assess() : std::vector<Assessment>();
}

Fetched Population::fetch(bool leaves_on_device) {
  return stored_.fetch(recorded_, state_.view(engine().shape().divergence_row()), leaves_on_device);
}

double Population::bytes() const {
  const std::int64_t numbers = state_.rows() * state_.chains() + sums_.rows() * sums_.chains();
  return static_cast<double>(numbers * sizeof(double) + stored_.bytes());
}

void Population::persist(Archive& archive) {
  collect();
  archive("age", age_)("recorded", recorded_)("advancing_since", advancing_since_);
  archive("iterations", totals_.iterations)("acceptance", totals_.acceptance);
  archive("divergences", totals_.divergences)("nans", totals_.nans);
  archive("counted", counted_)("moments", moments_)("scheme", *algorithm_);
  archive.require(recorded_ >= moments_.draws() && recorded_ <= age_, "recorded");
  const std::int64_t since = advancing_since_.value_or(0);
  archive.require(since >= 0 && since <= engine().effort().iterations, "advancing_since");
  TeamGrid::of(engine(), state_, chains(), algorithm_->sampler().rung_count()).persist(archive, "state");
  TeamGrid::of(engine(), sums_, chains()).persist(archive, "sums");
  archive("stored", stored_);
  if (!watched_) return;
  archive("watched_moments", watched_->moments);
  TeamGrid::of(engine(), watched_->sums, chains()).persist(archive, "watched_sums");
}

}  // namespace mc::detail
