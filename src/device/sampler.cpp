// Lays the tuning out for the kernels, and keeps it for checkpoints.
#include "device/sampler.hpp"

#include <cstring>
#include <limits>

#include <manychain/kernels/moves/map.hpp>
#include <manychain/kernels/moves/metric.hpp>

namespace mc::detail {

namespace {

long metric_start(const PartPlan& part) { return padded_to_warps(2 * std::ssize(part.coordinates)); }

long map_length(const Geometry& geometry) { return long{LinkRow::size} * geometry.links; }

long metric_length(const PartPlan& part, const Geometry& geometry) {
  return 2 * factor_size(geometry.dense, part.size(), geometry.rank) * part.block.groups;
}

}  // namespace

Sampler::Sampler(Device& device, const SamplerPlan& plan, Precision precision, double inverse_temperature,
                 bool tempers_prior)
    : device_(&device), plan_(&plan), precision_(precision) {
  set_ladder({inverse_temperature}, tempers_prior);
}

std::byte* Sampler::Memory::reserve(Device& device, std::size_t bytes) {
  if (bytes > capacity) *this = {device.allocate(bytes), bytes};
  return static_cast<std::byte*>(buffer.get());
}

void Sampler::set_ladder(const std::vector<double>& inverse_temperatures, bool tempers_prior) {
  rungs_.resize(inverse_temperatures.size(), {1, std::vector<TunedPart>(plan_->parts.size())});
  for (int rung = 0; rung < rung_count(); ++rung)
    rungs_[rung].inverse_temperature = inverse_temperatures[rung];
  tempers_prior_ = tempers_prior;
  has_changed_ = true;
}

void Sampler::keep_coldest() {
  rungs_.erase(rungs_.begin(), rungs_.end() - 1);
  for (TunedPart& part : rungs_.back().parts) part.tuning.is_climbing = false;
  has_changed_ = true;
}

void Sampler::untemper() {
  keep_coldest();
  set_ladder({1}, false);
  prior_nodes_ = 0;
}

void Sampler::tune(int rung, int part, const Tuning& tuning, std::shared_ptr<const Geometry> geometry) {
  const PartPlan& plan = plan_->parts[part];
  TunedPart& own = rungs_[rung].parts[part];
  // In double, and behind that in single.
  const std::span numbers(geometry->numbers);
  std::byte* const memory = own.memory.reserve(*device_, numbers.size() * (sizeof(double) + sizeof(float)));
  if (geometry != own.geometry) {
    const std::vector<float> rounded(numbers.begin(), numbers.end());
    device_->upload(memory, numbers.data(), numbers.size_bytes());
    device_->upload(memory + numbers.size_bytes(), rounded.data(), rounded.size() * sizeof(float));
    if (plan_->split.threads > 0 && geometry->links > 0)
      own.layers = upload_layers(*device_, numbers.last(map_length(*geometry)), plan.size());
  }
  Numbers next{reinterpret_cast<const double*>(memory),
               reinterpret_cast<const float*>(memory + numbers.size_bytes())};
  own.tuning = tuning;
  own.tuning.move = plan.move;
  own.tuning.settings = plan.settings;
  own.tuning.reference.is_per_chain =
      retailors(plan, plan_->shape.dimension) && plan.center.empty() && plan.covariance.empty();
  own.tuning.reference.center = next;
  own.tuning.map = {geometry->links, next, static_cast<const MapLayer*>(own.layers.memory.get()),
                    own.layers.count};
  own.tuning.map.rows.skip(std::ssize(numbers) - map_length(*geometry));
  own.tuning.ensemble = {geometry->members, next};
  own.tuning.ensemble.rows.skip(std::ssize(numbers) - long{geometry->members} * plan.size());
  next.skip(metric_start(plan));
  own.tuning.metric = {geometry->dense, geometry->rank, next};
  next.skip(metric_length(plan, *geometry));
  own.tuning.reference.inverse = {geometry->dense, 0, next};
  own.geometry = std::move(geometry);
  has_changed_ = true;
}

double Sampler::step_size() const {
  const std::vector<TunedPart>& parts = rungs_.back().parts;
  double mean = 1;
  for (const TunedPart& part : parts)
    mean *= std::pow(part.tuning.step_size, 1.0 / static_cast<double>(parts.size()));
  return mean;
}

double Sampler::expected_evaluations() const {
  if (!plan_->has_trajectory()) return rung_count();
  double total = 0;
  for (const Rung& rung : rungs_) {
    const TrajectoryLength& length = rung.parts.front().tuning.trajectory;
    total += length.mean_steps + (length.is_fixed ? 0 : 0.5);
  }
  return total;
}

double Sampler::most_evaluations() const {
  double most = 0;
  for (const Rung& rung : rungs_) {
    const Tuning& tuning = rung.parts.front().tuning;
    // The cuts up to the finest take twice its steps, and those on the way back as many as it does.
    most = std::max(most, (1.5 * tuning.trajectory.mean_steps + 1) *
                              (tuning.halving.tolerance > 0 ? 3 * Halving::most_pieces : 1));
  }
  return most;
}

void Sampler::set_prior_table(std::vector<double> entries, int nodes) {
  prior_entries_ = std::move(entries);
  prior_nodes_ = nodes;
  const std::size_t bytes = prior_entries_.size() * sizeof(double);
  device_->upload(prior_memory_.reserve(*device_, bytes), prior_entries_.data(), bytes);
}

void Sampler::center_likelihood(double usual) {
  // Under this a float's spacing is 0.0005 at most.
  constexpr double least_offset = 8192;
  const bool helps = std::abs(usual) > least_offset && std::abs(usual) < std::numeric_limits<float>::max();
  likelihood_offset_ = plan_->takes_offset && helps ? static_cast<float>(usual) : 0;
}

void Sampler::bind(Launch& launch) {
  // One table has the inverse temperatures, the parts of each rung, and the coordinates of each part.
  const std::size_t parts_at = rungs_.size() * sizeof(double);
  const std::size_t coordinates_at = parts_at + rungs_.size() * plan_->parts.size() * sizeof(Part);
  std::size_t size = coordinates_at;
  for (const PartPlan& part : plan_->parts) size += part.coordinates.size() * sizeof(int);
  std::byte* const table = table_.reserve(*device_, size);
  // A copy from the host's own memory may wait for the launches before it.
  if (std::exchange(has_changed_, false)) {
    std::vector<std::byte> bytes(size);
    for (int rung = 0; rung < rung_count(); ++rung)
      std::memcpy(&bytes[rung * sizeof(double)], &rungs_[rung].inverse_temperature, sizeof(double));
    for (std::size_t index = 0, next = coordinates_at; index < plan_->parts.size(); ++index) {
      const PartPlan& plan = plan_->parts[index];
      Part part{{}, plan.block};
      part.block.coordinates = reinterpret_cast<const int*>(table + next);
      part.block.size = static_cast<int>(plan.coordinates.size());
      std::memcpy(&bytes[next], plan.coordinates.data(), plan.coordinates.size() * sizeof(int));
      next += plan.coordinates.size() * sizeof(int);
      for (int rung = 0; rung < rung_count(); ++rung) {
        part.tuning = rungs_[rung].parts[index].tuning;
        std::memcpy(&bytes[parts_at + (rung * plan_->parts.size() + index) * sizeof(Part)], &part,
                    sizeof part);
      }
    }
    device_->upload(table, bytes.data(), size);
  }
  launch.rung_count = rung_count();
  launch.inverse_temperatures = reinterpret_cast<const double*>(table);
  launch.parts = reinterpret_cast<const Part*>(table + parts_at);
  launch.tempers_prior = tempers_prior_;
  // In double the state could not hold all digits of the rest, and the bits would follow the launches.
  // A checkpoint may bring an offset from a back end on which the plan took one.
  const bool has_offset = precision_ == Precision::float32 && plan_->takes_offset;
  launch.likelihood_offset = has_offset ? static_cast<float>(likelihood_offset_) : 0;
  launch.keeps_gradient = plan_->keeps_gradient();
  if (has_prior_table())
    launch.prior = {static_cast<const double*>(prior_memory_.buffer.get()), prior_nodes_};
}

void Sampler::persist_part(Archive& archive, int rung, int part) {
  const TunedPart& own = rungs_[rung].parts[part];
  Tuning tuning = own.tuning;
  Geometry geometry = own.geometry ? *own.geometry : Geometry();
  archive("step_size", tuning.step_size)("climbing", tuning.is_climbing)("mean_steps",
                                                                         tuning.trajectory.mean_steps);
  archive("has_fixed_steps", tuning.trajectory.is_fixed)("is_whitened", tuning.trajectory.is_whitened);
  archive("log_constant", tuning.reference.log_peak)("log_bound", tuning.reference.log_bound);
  archive("is_settled", tuning.reference.is_settled);
  archive("dense", geometry.dense)("rank", geometry.rank)("numbers", geometry.numbers)("links",
                                                                                       geometry.links);
  archive("tolerance", tuning.halving.tolerance)("most_legs", tuning.halving.most_legs);
  if (archive.may_transfer("members")) archive("members", geometry.members);
  if (!archive.is_reading()) return;
  const PartPlan& plan = plan_->parts[part];
  const bool has_trajectory = traits_of(plan).has_trajectory;
  archive.require(geometry.rank >= 0 && geometry.rank <= (has_trajectory ? plan.size() : 0), "rank");
  archive.require(std::ssize(geometry.numbers) >=
                      metric_start(plan) + (has_trajectory ? 1 : 2) * metric_length(plan, geometry) +
                          map_length(geometry),
                  "numbers");
  archive.require(
      traits_of(plan).reference == MoveTraits::Reference::ensemble && geometry.members != 0
          ? geometry.members > 0 && long{geometry.members} * plan.size() <= std::ssize(geometry.numbers)
          : geometry.members == 0,
      "members");
  archive.require(geometry.links >= 0 && (geometry.links == 0 || plan_->has_trajectory()), "links");
  for (long place = 0; place < map_length(geometry); ++place) {
    const double coordinate = geometry.numbers[geometry.numbers.size() - map_length(geometry) + place];
    archive.require(place % LinkRow::size >= LinkRow::slopes || (coordinate >= 0 && coordinate < plan.size()),
                    "links");
  }
  tune(rung, part, tuning, std::make_shared<Geometry>(std::move(geometry)));
}

void Sampler::persist(Archive& archive) {
  std::vector<double> ladder;
  for (const Rung& rung : rungs_) ladder.push_back(rung.inverse_temperature);
  archive("precision", precision_)("tempers_prior", tempers_prior_)("ladder", ladder);
  archive.require(!ladder.empty() && ladder.size() <= most_rungs, "ladder");
  if (archive.is_reading()) set_ladder(ladder, tempers_prior_);
  for (int rung = 0; rung < rung_count(); ++rung) {
    for (int part = 0; part < plan_->shape.parts; ++part)
      archive.within(std::to_string(rung) + "/" + std::to_string(part),
                     [&] { persist_part(archive, rung, part); });
  }
  archive("likelihood_offset", likelihood_offset_)("prior_nodes", prior_nodes_);
  if (has_prior_table()) archive("prior", prior_entries_);
  if (has_prior_table() && archive.is_reading()) set_prior_table(prior_entries_, prior_nodes_);
}

}  // namespace mc::detail
