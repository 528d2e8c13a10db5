// The options' limits and defaults.
#include "run/bound_model.hpp"

#include <random>
#include <set>

#include "algorithms/tempering/ladder.hpp"
#include "base/messages.hpp"
#include "options/table.hpp"

namespace mc::detail {
namespace {

void check_sharing(const Options& options) {
  if (std::set(options.devices.begin(), options.devices.end()).size() < options.devices.size())
    refuse("--devices names a GPU twice. Give each once.");
  if (options.devices.size() > 1 && !options.communicator && options.stream != nullptr)
    refuse("a stream belongs to one GPU. Leave it out, or name one device.");
  if ((options.devices.size() > 1 || options.communicator) && options.keep_on_device)
    refuse("keep_on_device needs all the draws on one GPU. Leave it out, or use one device and no ranks.");
  if (options.resume && !options.output) refuse("resume needs the run's folder, as Options::output.");
}

}  // namespace

void check_options(const Options& options) {
  check_ranges(options);
  check_sharing(options);
  if (options.prior_only && (options.tempering || gives_evidence(options) || options.move == Move::perfect ||
                             options.gibbs_checks || !options.densities.empty()))
    refuse(
        "--prior-only leaves no likelihood to temper or to measure by. Leave it out, or the tempering, the "
        "measurements and --move perfect.");
  check_tempering(options);
}

/// 31 bits, so that a recorded seed survives any JSON reader and R's integers.
std::uint64_t seed_for(const Options& options) {
  return options.seed ? *options.seed : std::random_device()() >> 1;
}

}  // namespace mc::detail
