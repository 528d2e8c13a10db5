// The options' names, limits and defaults.
#include "run/settings.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <random>
#include <set>

#include <manychain/error.hpp>

#include "algorithms/tempering/schedule.hpp"
#include "run/goal.hpp"

namespace mc {

std::string_view name(Backend backend) {
  switch (backend) {
    case Backend::cuda: return "cuda";
    case Backend::cpu: return "cpu";
    default: return "auto";
  }
}

std::string_view name(Precision precision) {
  switch (precision) {
    case Precision::float32: return "single";
    case Precision::float64: return "double";
    default: return "auto";
  }
}

namespace detail {
namespace {

void require_between(const char* option, std::optional<std::int64_t> value, std::int64_t least,
                     std::int64_t most) {
  if (value && *value < least) {
    throw InputError(fmt::format("{} must be at least {}, not {}.", option, least, *value));
  }
  if (value && *value > most) {
    throw InputError(fmt::format("{} must be at most {}, not {}.", option, most, *value));
  }
}

void check_sharing(const Options& options) {
  if (std::set(options.devices.begin(), options.devices.end()).size() < options.devices.size()) {
    throw InputError("--devices names a GPU twice. Give each once.");
  }
  if (options.devices.size() > 1 && !options.communicator && options.stream != nullptr) {
    throw InputError("a stream belongs to one GPU. Leave it out, or name one device.");
  }
  if ((options.devices.size() > 1 || options.communicator) && options.keep_on_device) {
    throw InputError(
        "keep_on_device needs all the draws on one GPU. Leave it out, or use one device and no ranks.");
  }
  if (options.checkpoint_seconds && !(*options.checkpoint_seconds >= 0)) {
    throw InputError(
        fmt::format("--checkpoint-seconds must be at least 0, not {}.", *options.checkpoint_seconds));
  }
  if (options.resume && !options.output)
    throw InputError("resume needs the run's folder, as Options::output.");
}

}  // namespace

void check_options(const Options& options) {
  // A random stream has room for 2^36 iterations.
  constexpr std::int64_t most_iterations = 10'000'000'000;
  require_between("--chains", options.chains, 1, 1'000'000'000);
  require_between("--draws", options.draws, 1, most_iterations);
  require_between("--warmup", options.warmup, 0, most_iterations);
  require_between("--threads", options.threads, 1, 4096);
  require_between("--keep", options.keep, 1, keep_all);
  check_sharing(options);
  check_goal(options);
  check_tempering(options);
}

/// 31 bits, so that a recorded seed survives any JSON reader and R's integers.
std::uint64_t seed_for(const Options& options) {
  return options.seed ? *options.seed : std::random_device()() >> 1;
}

}  // namespace detail
}  // namespace mc
