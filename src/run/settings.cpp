// The options' names, limits and defaults.
#include "run/settings.hpp"

#include <fmt/core.h>

#include <algorithm>

#include <manychain/error.hpp>
#include <manychain/kernels/record.hpp>

#include "moves/catalogue.hpp"
#include "run/goal.hpp"
#include "tempering/schedule.hpp"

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

}  // namespace

void check_options(const Options& options) {
  // A random stream has room for 2^36 iterations.
  constexpr std::int64_t most_iterations = 10'000'000'000;
  require_between("--chains", options.chains, 1, 1'000'000'000);
  require_between("--draws", options.draws, 1, most_iterations);
  require_between("--warmup", options.warmup, 0, most_iterations);
  require_between("--threads", options.threads, 1, 4096);
  require_between("--keep", options.keep, 1, keep_all);
  check_goal(options);
  check_tempering(options);
}

std::vector<Kernels> Program::kernels_for(const Description& model, Backend backend, Move move,
                                          std::span<const Precision> precisions) const {
  const auto& make = model.parts.empty() ? kernels : samplers;
  std::vector<Kernels> made = make ? make(backend, move, precisions) : std::vector<Kernels>();
  if (!made.empty()) return made;
  throw InputError(fmt::format(
      "this use of the move {} was not compiled in. Name it in the call: mc::sample<Model, mc::Move::{}>.",
      name(move), entry_of(move).identifier));
}

Sizes choose_sizes(const Options& options, const Shape& shape, const Device& device, std::size_t rungs) {
  // Many variables get fewer stored draws, so that they stay near 80 MB.
  const std::int64_t keep = options.keep.value_or(std::clamp(10'000'000 / shape.variables, 2560, 100'000));
  const double scratch = device.backend() == Backend::cuda ? shape.hot_lanes() + shape.cold_lanes() : 0;
  const double chain_bytes =
      sizeof(double) * (static_cast<double>(rungs) * (shape.state_rows() + scratch) + 3.0 * shape.variables);
  const auto free = static_cast<double>(device.free_bytes());
  // Every rung helps to fill a GPU.
  const std::int64_t filling = std::max<std::int64_t>(
      1024, padded_to_warps(device.default_chains() / static_cast<std::int64_t>(rungs)));
  const auto fitting = static_cast<std::int64_t>(std::max(free / 2 / chain_bytes, 1.0));
  const std::int64_t chains = options.chains.value_or(std::min(filling, fitting));

  const double draws = static_cast<double>(chains) * static_cast<double>(options.draws.value_or(1));
  const double stored_bytes =
      sizeof(double) * (shape.variables + statistic_count) * std::min(static_cast<double>(keep), draws);
  const double needed = static_cast<double>(chains) * chain_bytes + stored_bytes;
  if (needed > free) {
    throw InputError(
        fmt::format("this run needs {:.3g} GB, and {} has {:.3g} GB. Use --chains {} and --keep {}, or less.",
                    needed / 1e9, device.name(), free / 1e9, std::min(chains, fitting),
                    std::min(keep, static_cast<std::int64_t>(free / 4 / sizeof(double) /
                                                             (shape.variables + statistic_count)))));
  }
  return {chains, keep};
}

}  // namespace detail
}  // namespace mc
