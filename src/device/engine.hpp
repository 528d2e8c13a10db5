// Launches a model's kernels on a device. It counts the iterations, which are the offsets of the random
// streams, so no two launches ever share a random number.
#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <optional>

#include <manychain/detail/program.hpp>

#include "archive/checkpointer.hpp"
#include "device/device_grid.hpp"
#include "device/sampler.hpp"
#include "device/staging.hpp"
#include "device/stopwatch.hpp"
#include "team/team.hpp"

namespace mc::detail {

/// Warm-up's chains, and so the most superchains that a run has. Only plain MCMC ever has fewer.
inline constexpr int pilot_count = 128;
/// So many still give each error to 13%, and with their gradients fit a metric.
inline constexpr int few_pilots = 32;
/// Past this dimension, warm-up's memory would pass a gigabyte with all of them.
inline constexpr int largest_for_all_pilots = 16'384;

/// Past this cost of a gradient, chains and rounds that the goal does not need are worth saving.
inline constexpr double costly_operations = 2e5;

struct Effort {
  std::int64_t iterations = 0;
  std::int64_t evaluations = 0;            ///< over all chains and rungs
  std::int64_t evaluations_per_chain = 0;  ///< on the coldest rung

  /// What `chains` chains have counted on the coldest rung, and on all.
  void add(double on_coldest, double on_all, std::int64_t chains) {
    evaluations += std::llround(on_all);
    evaluations_per_chain += std::llround(on_coldest / static_cast<double>(chains));
  }

  void persist(Archive& archive) {
    archive("iterations", iterations)("evaluations", evaluations)("evaluations_per_chain",
                                                                  evaluations_per_chain);
  }
};

class Crew;

/// How the run watches its engine, and what it lends to warm-up. Each may be left empty.
struct Hooks {
  /// Called after each stretch of launches. It may throw, to cancel the run.
  std::function<void()> after_launch{};
  /// Called with the pilots' state, whenever they have advanced by so many iterations. Its positions and
  /// gradients may be old ones, unless `keeps_pilots`.
  std::function<void(const HostGrid&, const Sampler&, std::int64_t)> after_pilots{};
  bool keeps_pilots = false;
  Checkpointer* checkpointer = nullptr;  ///< of warm-up
  Crew* crew = nullptr;
  Device* algebra_gpu = nullptr;  ///< where the pilots' draws stay, if not on the host
};

/// What a launch runs.
struct ChainSet {
  Sampler& sampler;
  DeviceGrid& state;
  std::int64_t count;  ///< on each rung, over the whole team
  Steering steering{};
  std::optional<Share> share{};  ///< those of them that the state has, if not as the team would split them
};

class Engine {
 public:
  /// The references must outlive it.
  Engine(Device& device, const Description& model, SamplerPlan plan, std::uint64_t seed, const Hooks& hooks);
  Engine(const Engine&) = delete;
  Engine& operator=(const Engine&) = delete;
  ~Engine() = default;

  /// Takes the kernels, which may have to be compiled first. Nothing is launched before that.
  void load(const Program& program, std::span<const Precision> precisions);

  /// From here on, every launch runs on Description::prior_target if there is one, and without a staged
  /// likelihood.
  void leave_data_out() {
    if (!model_.prior_target.empty()) plan_.target = model_.prior_target;
    if (staging_) staging_->leave_data_out();
  }

  Device& device() const { return device_; }
  const Description& model() const { return model_; }
  const SamplerPlan& plan() const { return plan_; }
  const Shape& shape() const { return plan_.shape; }
  std::uint64_t seed() const { return seed_; }
  int pilots() const { return pilots_; }
  void use_pilots(int count) { pilots_ = count; }
  std::int64_t superchains(std::int64_t chains) const { return std::min<std::int64_t>(chains, pilots_); }
  const Hooks& hooks() const { return hooks_; }
  void notify() const {
    if (hooks_.after_launch) hooks_.after_launch();
  }
  /// An untuned one of the plan, on one rung.
  Sampler new_sampler(Precision precision, double inverse_temperature = 1, bool tempers_prior = false) const {
    return {device_, plan_, precision, plan_.power * inverse_temperature, tempers_prior};
  }

  /// The number of the next iteration's random numbers.
  std::int64_t offset() const { return offset_; }
  /// For an iteration by a kernel of the caller, which `launch_for` then gives numbers that no other has
  /// used.
  void skip_iteration() {
    ++offset_;
    ++effort_.iterations;
  }
  /// Chains count their own evaluations, in their state. They are here once `add_evaluations` has been told.
  const Effort& effort() const { return effort_; }
  void add_evaluations(double on_coldest, double on_all, std::int64_t chains) {
    effort_.add(on_coldest, on_all, chains);
  }
  /// The last `iterations` were the moves of one cycle.
  void count_as_one(std::int64_t iterations) { effort_.iterations -= iterations - 1; }
  void persist(Archive& archive) { archive("offset", offset_)("effort", effort_); }

  /// From here on, each launch runs only this member's share of its chains. Null is a team of one.
  void share_with(const Team* team);
  const Team& team() const { return team_ != nullptr ? *team_ : alone_; }
  /// The columns that a grid of so many chains has here.
  std::int64_t own(std::int64_t chains) const { return team().share_of(chains).count; }
  /// Whether a call may return while its launches still run. The members of a team keep in step instead.
  bool runs_ahead() const { return device_.backend() == Backend::cuda && team().size() == 1; }
  /// Whether a GPU gives a block to each of so many replicas. They are the whole run's, so that it is the
  /// same on any number of devices.
  bool splits(std::int64_t replicas) const { return replicas <= plan_.split.most_replicas; }
  void wait();

  /// Fills in the densities, and writes the coldest rung's variables if asked. It counts no evaluation.
  void evaluate(const ChainSet& chains, Grid variables = {});
  /// Runs as many launches as keep each one short.
  void advance(const ChainSet& chains, std::int64_t iterations, const Recording& recording = {});
  /// A cycle is one launch of `moves` iterations, and whatever `after_moves` launches with random numbers
  /// that no other launch has used. It counts as one iteration and one draw. The host waits only now and
  /// then.
  void cycle(const ChainSet& chains, std::int64_t cycles, int moves, const Recording& recording,
             const std::function<void(const Launch&)>& after_moves);
  /// The start of a cycle alone.
  void renew(const ChainSet& chains);
  /// It names the last iteration that ran, for a kernel that is to follow it.
  Launch launch_for(const ChainSet& chains, const Recording& recording = {});

 private:
  const Kernels& kernels_of(const Sampler& sampler) const {
    return sampler.precision() == Precision::float32 ? in_single_ : in_double_;
  }

  /// At the origin, and without a staged likelihood.
  void evaluate_one(Precision precision, const SplitShape& split);
  bool may_take_long(const Sampler& sampler) const;
  void launch_moves(const Sampler& sampler, Launch& launch, int iterations);
  /// Calls run(first, count) for stretches that take a short time each, and waits when that time is used up.
  void in_stretches(std::int64_t total, double cost_of_one,
                    const std::function<void(std::int64_t, int)>& run);

  Device& device_;
  const Description& model_;
  SamplerPlan plan_;
  std::uint64_t seed_;
  const Hooks& hooks_;
  Kernels in_single_, in_double_;
  std::optional<Staging> staging_;
  int pilots_ = pilot_count;
  Effort effort_;
  std::int64_t offset_ = 0;  ///< of the random streams, in iterations
  Team alone_;
  const Team* team_ = nullptr;
  double evaluations_per_wait_ = 0, unwaited_ = 0;
  Stopwatch since_wait_;
};

}  // namespace mc::detail
