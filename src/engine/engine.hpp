// Binds a model's kernels to a device, and advances chains. It counts the iterations, which are the
// offsets of the random streams, so no two launches ever share a random number.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include <manychain/detail/program.hpp>

#include "archive/keeper.hpp"
#include "engine/device_grid.hpp"
#include "engine/stopwatch.hpp"
#include "team/team.hpp"

namespace mc::detail {

struct Effort {
  std::int64_t iterations = 0;
  std::int64_t evaluations = 0;  ///< over all chains and rungs
  std::int64_t evaluations_per_chain = 0;

  void persist(Archive& archive) {
    archive("iterations", iterations), archive("evaluations", evaluations);
    archive("evaluations_per_chain", evaluations_per_chain);
  }
};

/// A rung's parts without their pointers. From its start on, each has a center, scales, a metric and its
/// inverse.
struct PartsLayout {
  std::vector<Part> parts;
  std::vector<long> starts;
  std::vector<double> numbers;
};

class Engine {
 public:
  /// `uses_trajectory` is whether an iteration of the move costs a Trajectory of evaluations, or one.
  Engine(Device& device, const Description& model, std::uint64_t seed, bool uses_trajectory)
      : device_(&device), model_(&model), seed_(seed), uses_trajectory_(uses_trajectory) {
    if (!model.cost.is_known) device.allow_recursion();  // a scalar function is ordinary C++
  }

  Device& device() const { return *device_; }
  const Description& model() const { return *model_; }
  const Shape& shape() const { return model_->shape; }
  std::uint64_t seed() const { return seed_; }
  bool uses_trajectory() const { return uses_trajectory_; }
  /// The number of the next iteration's random numbers.
  std::int64_t offset() const { return offset_; }
  const Effort& effort() const { return effort_; }

  /// From here on, each launch runs only this member's share of its chains. Null is a team of one.
  void share_with(const Team* team) { team_ = team, evaluations_per_wait_ = unwaited_ = 0; }
  const Team& team() const { return team_ != nullptr ? *team_ : alone_; }
  /// The columns that a grid of so many chains has here.
  std::int64_t own(std::int64_t chains) const { return team().share_of(chains).count; }

  /// Whether a call may return while its launches still run. The members of a team keep in step instead.
  bool runs_ahead() const { return device_->backend() == Backend::cuda && team().size() == 1; }
  void wait();

  /// All but the kernels and the chains.
  void persist(Archive& archive);
  /// Null where no checkpoint is taken.
  Keeper* keeper = nullptr;

  /// The state is in double, so precision may change between launches. Evaluate it again afterwards.
  Kernels kernels;
  bool is_single() const { return kernels.advance.real_bytes == sizeof(float); }
  /// In double, for what the host measures.
  Kernels wide_kernels;
  /// The coldest first. An untempered run has one.
  std::vector<Tuning> rungs{1};
  Tuning& tuning() { return rungs.front(); }
  // As in Launch.
  bool tempers_prior = false;
  PriorTable prior;
  Grid heats;
  /// Called after each stretch of launches. It may throw, to cancel the run.
  std::function<void()> after_launch;
  /// Called with the pilots' state, whenever warm-up has advanced them by so many iterations.
  std::function<void(const HostGrid&, std::int64_t)> after_pilots;
  /// Leaves the first rung alone, at this power of the likelihood.
  void untemper(double power) {
    rungs.resize(1), tuning().power = power, tempers_prior = false, prior = {}, heats = {};
  }

  /// The entries are laid out as kernels/metric.hpp says.
  void set_metric(bool dense, int rank, std::vector<double> entries, std::size_t rung = 0);
  void set_parts(PartsLayout layout, std::size_t rung);
  void set_prior(std::vector<double> entries, int nodes);

  // `chains` is how many run on each rung, over the whole team.

  /// Fills in the densities, and writes the first rung's variables if asked.
  void evaluate(DeviceGrid& state, std::int64_t chains, Grid variables = {});
  /// Runs as many launches as keep each one short.
  void advance(DeviceGrid& state, std::int64_t chains, std::int64_t iterations,
               const Recording& recording = {});
  /// Launches that follow a scan's moves, with random numbers that no other launch has used.
  using AfterMoves = std::function<void(const Launch&)>;
  /// A scan is one launch of `moves` iterations, and whatever `after_moves` launches. It counts as one
  /// iteration and one draw. The host waits only now and then.
  void scan(DeviceGrid& state, std::int64_t chains, std::int64_t scans, int moves, const Recording& recording,
            const AfterMoves& after_moves);
  /// The last `iterations` were the moves of one scan.
  void count_as_one(std::int64_t iterations) { effort_.iterations -= iterations - 1; }
  /// The start of a scan alone.
  void renew(DeviceGrid& state, std::int64_t chains);

  /// It names the last iteration that ran, for a kernel that is to follow it.
  Launch launch_for(DeviceGrid& state, std::int64_t chains, const Recording& recording);

 private:
  void launch_moves(Launch& launch, std::int64_t chains, int iterations);
  /// Calls run(first, count) for stretches that take a short time each, and waits when that time is used up.
  void in_stretches(std::int64_t total, double cost_of_one,
                    const std::function<void(std::int64_t, int)>& run);
  /// A composed sampler counts its evaluations in the state.
  void collect_evaluations(DeviceGrid& state, std::int64_t chains);
  double iteration_cost(std::int64_t chains) const;

  struct Memory {
    Buffer buffer;
    std::size_t capacity = 0;
  };
  struct RungMemory {
    Memory metric, parts;
    std::vector<double> entries;
    PartsLayout layout;
  };
  /// It stays in place until more is asked for.
  std::byte* place(Memory& memory, std::size_t bytes);
  /// In double, and behind that in single.
  Numbers upload_numbers(std::byte* memory, std::span<const double> numbers);
  RungMemory& memory_of(std::size_t rung);
  void persist_rung(Archive& archive, std::size_t rung);

  Device* device_;
  const Description* model_;
  std::uint64_t seed_;
  bool uses_trajectory_;
  Effort effort_;
  std::int64_t offset_ = 0;  ///< of the random streams, in iterations
  Team alone_;
  const Team* team_ = nullptr;
  std::vector<RungMemory> rung_memory_;
  std::vector<double> prior_entries_;
  Memory prior_memory_;
  Buffer device_rungs_;
  std::vector<std::byte> sent_rungs_;
  double evaluations_per_wait_ = 0, unwaited_ = 0;
  Stopwatch since_wait_;
};

/// The most rungs that a ladder may have. A pair of them then fits two bytes of a launch.
inline constexpr int most_rungs = 256;

}  // namespace mc::detail
