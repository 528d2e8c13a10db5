// How large a run is: its sizes where they were left out, the bytes that follow, and whether they fit.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <string>

#include "archive/archive.hpp"
#include "run/bound_model.hpp"

namespace mc::detail {

/// Draws on their way to or from the disk are held about this many at a time.
inline constexpr std::int64_t streamed_numbers = 1 << 18;

struct Sizes {
  std::int64_t chains = 0, keep = 0, stored_chains = 0;
  std::int64_t window = 0;  ///< the draws of each chain that go to the disk together; 0 if none do

  void persist(Archive& archive) {
    archive("chains", chains)("keep", keep);
    archive("stored_chains", stored_chains)("window", window);
    archive.require(stored_chains >= 1 && stored_chains <= std::min(chains, keep), "stored_chains");
    archive.require(window == 0 || (window > 0 && keep == keep_all), "window");
  }
};

/// For a new run. One that is resumed keeps those that it had.
int choose_pilots(const Options& options, const BoundModel& bound);
/// The mixing test needs two copies of each pilot.
inline constexpr int few_chains = 2 * pilot_count;
/// Whether the run takes `few_chains` if warm-up tunes long trajectories.
bool chains_follow_tuning(const Options& options, const BoundModel& bound);
/// Whether warm-up keeps the pilots' draws on the GPU, and fits its metric there.
bool has_algebra_on_gpu(const BoundModel& bound);
/// About 80 MB.
inline constexpr double most_stored_numbers = 1e7;
/// The stored draws that make so many numbers, within bounds.
std::int64_t usual_keep(const Description& model, double numbers = most_stored_numbers);
std::int64_t stored_chains_for(std::int64_t keep, std::int64_t chains, std::optional<std::int64_t> draws);
/// The sizes that follow from these two.
Sizes sizes_with(const Options& options, const Shape& shape, std::int64_t chains, std::int64_t keep);
/// They do not depend on how many share the run.
Sizes choose_sizes(const Options& options, const BoundModel& bound);

struct Bytes {
  double host = 0;    ///< of the machine that writes, with all its ranks
  double device = 0;  ///< of each GPU
  double disk = 0;
};

/// In the back end's memory, among so many `chains`, and without its stored draws.
double bytes_of_a_chain(const BoundModel& bound, const Footprint& footprint, std::int64_t chains);
/// The most that it takes. A run of no set length that keeps all is counted for one draw.
Bytes bytes_for(const Options& options, const BoundModel& bound, const Sizes& sizes, int further_rungs = 0);
/// Throws InputError, with what would fit, if there is no room for that.
void require_room(const Options& options, const BoundModel& bound, const Sizes& sizes);

struct Plan {
  Backend backend = Backend::cpu;
  std::string device;
  Move move = Move::automatic;
  int members = 1, threads = 1;
  Sizes sizes;
  std::int64_t rungs = 1;
  Bytes bytes;
  /// What each further one adds, where their number is left to the run.
  std::optional<Bytes> per_rung{}, per_draw{};
  /// On a GPU, whether the chains have a block each, and not a thread.
  bool splits_in_warmup = false, splits_in_sampling = false;
  int split_threads = 0;
  bool is_staged = false;
  bool may_take_few_chains = false;  ///< once warm-up has tuned its trajectories
};

/// Checks all that a run would before it starts, and writes nothing.
Plan plan_run(const Program& program, const Options& options);

}  // namespace mc::detail
