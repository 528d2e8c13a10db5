// The options' names, limits and defaults.
#include "run/bound_model.hpp"

#include <random>
#include <set>

#include "algorithms/tempering/schedule.hpp"
#include "options/table.hpp"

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
  if (options.resume && !options.output)
    throw InputError("resume needs the run's folder, as Options::output.");
}

}  // namespace

void check_options(const Options& options) {
  check_ranges(options);
  check_sharing(options);
  check_tempering(options);
}

/// 31 bits, so that a recorded seed survives any JSON reader and R's integers.
std::uint64_t seed_for(const Options& options) {
  return options.seed ? *options.seed : std::random_device()() >> 1;
}

}  // namespace detail
}  // namespace mc
