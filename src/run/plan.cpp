// The memory and the disk that a run needs, and whether they are there.
// The device's bytes are counted. The host's are a bound, which bench/scale sets beside the measured peak.
#include "run/plan.hpp"

#include <fmt/core.h>

#include <filesystem>

#include <manychain/kernels/compose/record.hpp>

#include "base/messages.hpp"
#include "base/shortage.hpp"
#include "run/batch_reader.hpp"
#include "run/goal.hpp"
#include "run/watched_sums.hpp"

namespace mc::detail {
namespace {

constexpr double number = sizeof(double);
/// A GPU keeps the memory of the matrices that warm-up has done with, for the next.
constexpr double borrowed_clouds = 2;

/// At the most.
std::int64_t watched_count(const BoundModel& bound) {
  const SamplerPlan& plan = bound.engine().plan();
  return plan.has_trajectory() && !bound.algorithm->traits().is_tempered ? most_watched(bound.model) : 0;
}

/// A chain's replicas and sums, without scratch memory.
double lasting_numbers(const Shape& shape, const Footprint& footprint) {
  return 1.0 * footprint.replicas * shape.state_rows() + sum_rows(shape) + footprint.of_a_chain;
}

/// Of each of so many replicas.
double scratch_numbers(const BoundModel& bound, double replicas) {
  const Shape& shape = bound.engine().shape();
  if (bound.engine().splits(std::llround(replicas)))
    return static_cast<double>(bound.engine().plan().split.numbers(shape));
  return (bound.device->backend() == Backend::cuda ? shape.hot_lanes() + shape.cold_lanes() : 0) +
         (bound.engine().plan().staged != nullptr
              ? Staging::numbers(shape) + bound.engine().plan().staged->numbers(replicas) / replicas
              : 0);
}

double free_disk(const Options& options) {
  std::error_code error;
  std::filesystem::path nearest = std::filesystem::absolute(options.output.value_or("."));
  while (!std::filesystem::exists(nearest, error) && nearest.has_relative_path())
    nearest = nearest.parent_path();
  auto bytes = static_cast<double>(std::filesystem::space(nearest, error).available);
  // A resumed run has taken some of its room already.
  for (const auto& entry : std::filesystem::directory_iterator(options.resume ? nearest : "", error)) {
    if (entry.is_regular_file(error)) bytes += static_cast<double>(entry.file_size(error));
  }
  return bytes;
}

}  // namespace

bool has_algebra_on_gpu(const BoundModel& bound) {
  // Under a dense metric the matrices are small, and their decompositions are most of the work.
  const SamplerPlan& plan = bound.engine().plan();
  if (bound.device->backend() != Backend::cuda || plan.shape.dimension <= dense_limit || !plan.is_whole() ||
      !plan.keeps_gradient())
    return false;
  const Footprint footprint = bound.algorithm->footprint(0);
  const auto room = static_cast<double>(bound.device->total_bytes() - bound.storage.bytes());
  return number * borrowed_clouds * footprint.clouds < room / (footprint.may_add_rungs ? 16 : 3);
}

double bytes_of_a_chain(const BoundModel& bound, const Footprint& footprint, std::int64_t chains) {
  const int replicas = footprint.replicas;
  return number * (lasting_numbers(bound.engine().shape(), footprint) +
                   replicas * scratch_numbers(bound, static_cast<double>(chains * replicas)));
}

Bytes bytes_for(const Options& options, const BoundModel& bound, const Sizes& sizes, int further_rungs) {
  const Shape& shape = bound.engine().shape();
  const Footprint footprint = bound.algorithm->footprint(further_rungs);
  const double replicas = footprint.replicas;
  const auto chains = static_cast<double>(sizes.chains);
  const auto own = static_cast<double>(DeviceGrid::stride_for((sizes.chains - 1) / bound.seat.size + 1));
  const double width = shape.variables + statistic_count;
  const bool streams = sizes.window > 0;
  const double draws =
      chains * static_cast<double>(options.draws.value_or(sizes.keep == keep_all ? 1 : sizes.keep));
  const double written = std::min(static_cast<double>(sizes.keep), draws);
  const double fetched = streams ? static_cast<double>(usual_keep(bound.model)) : written;
  const double stored = streams ? chains * static_cast<double>(sizes.window) : written;

  const std::int64_t watched_rows = WatchedSums::rows_for(watched_count(bound));
  const double lasting = lasting_numbers(shape, footprint) + static_cast<double>(watched_rows);
  const double batches =
      Moments::numbers(shape.variables + static_cast<int>(Watch::variables_of_each * watched_count(bound)),
                       bound.engine().pilots());
  // A store of no set length is moved as it grows.
  const double own_stored = stored * std::min(1.0, own / static_cast<double>(sizes.stored_chains)) *
                            (Goal(options).fixed_draws() ? 1 : 2);
  const double scratch = std::max(own * replicas * scratch_numbers(bound, chains * replicas),
                                  footprint.pilot_columns * scratch_numbers(bound, footprint.pilot_columns));
  const double on_device =
      number * (own * lasting + scratch + own_stored * width + 3 * footprint.pilots +
                BatchReader::numbers(shape, bound.engine().pilots(), footprint.replicas, watched_rows));

  // Each thread ranks a variable at a time, and the report and the writers copy a few.
  const double results = fetched * (2 * (bound.model.written_variables() + statistic_count) +
                                    12 * std::min<double>(bound.threads, shape.variables) + 10);
  const double in_transit = 2 * chains * replicas + (streams ? stored * width : 0) + 4 * streamed_numbers;
  const bool is_cpu = bound.device->backend() == Backend::cpu;
  // Each thread at work has scratch memory for a vector of chains, which is at most 8 doubles.
  const double in_vectors =
      8 * std::min<double>(bound.threads, std::max(own * replicas, footprint.pilot_columns) / 4) *
      (1.0 * shape.hot_lanes() + shape.cold_lanes());
  const double each_rank =
      bound.resident_bytes + number * batches + (is_cpu ? on_device + number * in_vectors : 0);
  Bytes bytes{.host = bound.seat.local_size * each_rank + 8e6 +
                      number * (3 * footprint.pilots + footprint.clouds + results + in_transit),
              .device = is_cpu ? 0 : static_cast<double>(bound.storage.bytes()) + on_device};
  if (has_algebra_on_gpu(bound)) bytes.device += number * borrowed_clouds * footprint.clouds;
  if (!options.output) return bytes;

  // A checkpoint is written beside the one that it replaces.
  const double checkpoint =
      std::max(chains * lasting + stored * width + batches, footprint.clouds) + footprint.pilots;
  double cell = streams ? number : 0;
  for (const Format format : options.writing.formats)
    cell += format == Format::netcdf ? number : options.precision == Precision::float32 ? 13 : 21;
  bytes.disk = number * (2 * checkpoint + fetched * width) + written * width * cell + 2e6;
  return bytes;
}

void require_room(const Options& options, const BoundModel& bound, const Sizes& sizes) {
  const bool is_cpu = bound.device->backend() == Backend::cpu;
  const Bytes room{static_cast<double>(host_memory()),
                   is_cpu ? 0 : bound.free_bytes + static_cast<double>(bound.storage.bytes()),
                   options.output && bound.seat.rank == 0 ? free_disk(options) : HUGE_VAL};
  const auto lack = [&](const Sizes& tried) -> std::optional<double Bytes::*> {
    const Bytes needed = bytes_for(options, bound, tried);
    for (double Bytes::*kind : {&Bytes::device, &Bytes::host, &Bytes::disk}) {
      if (needed.*kind > room.*kind) return kind;
    }
    return std::nullopt;
  };
  const auto kind = lack(sizes);
  if (!kind) return;

  const auto fits = [&](std::int64_t chains, std::int64_t keep) {
    return !lack(sizes_with(options, bound.engine().shape(), chains, keep));
  };
  std::int64_t keep = fits(std::min<std::int64_t>(sizes.chains, 1024), sizes.keep)
                          ? sizes.keep
                          : std::min(sizes.keep, usual_keep(bound.model));
  while (keep > 1 && !fits(std::min<std::int64_t>(sizes.chains, 32), keep)) keep /= 2;
  std::int64_t chains = sizes.chains;
  while (chains > 1 && !fits(chains, keep)) chains = chains * 3 / 4;
  const std::string advice =
      options.resume       ? "Resume it where there is more room, or on more devices or ranks."
      : fits(chains, keep) ? fmt::format("Use --chains {} and --keep {}, or less.", chains,
                                         keep == keep_all ? "all" : std::to_string(keep))
                           : "The data and the warm-up alone are too large for it.";
  const std::string limit =
      *kind == &Bytes::host
          ? memory_limit_text()
          : fmt::format("{} has {:.3g} GB", *kind == &Bytes::disk ? "the disk" : bound.device->name(),
                        room.**kind / 1e9);
  refuse("this run needs {:.3g} GB, and {}. {}", bytes_for(options, bound, sizes).**kind / 1e9, limit,
         advice);
}

}  // namespace mc::detail
