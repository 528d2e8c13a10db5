// The algorithm, its starts, its limit and its precision.
#include "algorithms/perfect/choose.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>

#include <manychain/error.hpp>

#include "algorithms/perfect/space.hpp"
#include "base/messages.hpp"
#include "options/table.hpp"

namespace mc::detail {
namespace {

constexpr int default_max_sweeps = 65'536;
/// Every chain holds a copy of each start.
constexpr std::size_t most_starts = 1024;
constexpr double most_listed = 1 << 20;

void refuse_other_options(const Options& options) {
  const MoveSettings& given = options.move_settings;
  const char* option = options.warmup.value_or(0) != 0 ? "--warmup"
                       : options.starts.empty()        ? nullptr
                                                       : "--start";
  for (const Option::Group group : {Option::tempering, Option::measurements, Option::move_setting}) {
    if (option == nullptr) option = first_set(options, group);
  }
  if (option != nullptr) {
    refuse(
        "--move perfect makes each draw afresh from the model's update, and cannot use {}. Leave it out, or "
        "choose another move.",
        option);
  }
  if (given.max_sweeps < 0 || given.max_sweeps > 1 << most_doublings)
    refuse("--max-sweeps must be from 1 to {}, not {}.", 1 << most_doublings, given.max_sweeps);
}

void require_structure(const Description& model, bool is_fill) {
  if (!model.update) {
    refuse(
        "--move perfect needs a model of integers with a member update(state, step, uniform), and with "
        "top(state) and bottom(state) unless it has few states. Write them, or choose another move.");
  }
  if (std::ranges::any_of(model.levels,
                          [](const Description::Levels& levels) { return levels.count == 0; })) {
    refuse(
        "--move perfect needs a finite chain, and this model has a continuous parameter. Declare all with "
        "b.integers, or choose another move.");
  }
  if (model.update->steps < 1) refuse("the model's steps() must be at least 1, not {}.", model.update->steps);
  if (is_fill && !(model.update->reverse && model.update->top)) {
    refuse(
        "--fill needs the members reverse(state, step, uniform, share), top(state) and bottom(state). Write "
        "them, or leave --fill out.");
  }
}

std::vector<Values> starts_of(const Space& space) {
  if (space.is_ordered()) return {space.bottom(), space.top()};
  auto states = space.all(most_listed);
  if (!states || states->size() > most_starts) {
    refuse(
        "without top(state) and bottom(state) every start is followed, and {} states are too many: the most "
        "is {}. Make the update monotone and give those two, or choose another move.",
        states ? std::to_string(states->size()) : fmt::format("ranges of over {:.0f}", most_listed),
        most_starts);
  }
  if (states->empty()) refuse("no state has a finite log density. Check the density and the data.");
  return std::move(*states);
}

/// Single precision serves if the update passes the same checks in it.
Precision precision_for(const Space& space, const Options& options) {
  if (options.precision == Precision::float64) return Precision::float64;
  try {
    check_update(space, Precision::float32, options.move_settings.fill);
    return Precision::float32;
  } catch (const InputError& error) {
    if (options.precision == Precision::automatic) return Precision::float64;
    refuse("rounding spoils this update in single precision, so use --precision double. In single, {}",
           error.what());
  }
}

}  // namespace

PerfectChoice choose_perfect(const Options& options, const Description& model) {
  const MoveSettings& settings = options.move_settings;
  require_structure(model, settings.fill);
  refuse_other_options(options);
  const Space space(model);
  const std::vector<Values> starts = starts_of(space);
  PerfectChoice chosen{SamplerPlan::of(Move::perfect, model)};
  chosen.sampler.notices = check_update(space, Precision::float64, settings.fill);
  chosen.precision = precision_for(space, options);

  const UpdateCode& code = *model.update;
  const unsigned limit = settings.max_sweeps > 0 ? settings.max_sweeps : default_max_sweeps;
  chosen.plan.start_count = static_cast<int>(starts.size());
  chosen.plan.doublings = static_cast<int>(std::bit_width(limit)) - 1;
  const FirstPass first = first_pass(code, starts);
  chosen.plan.first_doublings = std::min(first.doublings, chosen.plan.doublings);
  chosen.plan.is_fill = settings.fill;
  chosen.start = first.typical;
  chosen.sampler.shape.tallies = perfect_tallies;
  chosen.sampler.shape.block_lanes = chosen.plan.cold_lanes(model.shape.dimension, code.steps);
  Values joined;
  for (const Values& start : starts) joined.insert(joined.end(), start.begin(), start.end());
  chosen.sampler.target = code.target_for(chosen.plan, joined);
  return chosen;
}

}  // namespace mc::detail
