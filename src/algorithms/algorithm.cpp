// What all algorithms share.
#include "algorithms/algorithm.hpp"

#include "adapt/cloud.hpp"
#include "device/team_grid.hpp"

namespace mc::detail {

Algorithm::Algorithm(const Job& job, SamplerPlan plan)
    : engine_(std::make_unique<Engine>(job.device, job.model, std::move(plan), job.seed, job.hooks)),
      sampler_(engine_->new_sampler(job.options.precision == Precision::float32 ? Precision::float32
                                                                                : Precision::float64)) {}

Footprint Algorithm::footprint_of(int rungs, int replicas, double of_a_chain) const {
  const Shape& shape = engine().shape();
  const int pilots = engine().pilots();
  return {rungs,
          replicas,
          false,
          of_a_chain,
          1.0 * rungs * pilots + Pilots::scouts_for(pilots),
          Pilots::numbers(shape, pilots, rungs),
          Cloud::numbers(shape.dimension, pilots, rungs, !engine().plan().lists_parts)};
}

Footprint Algorithm::footprint(int /*further_rungs*/) const { return footprint_of(1, 1, 0); }

std::vector<Precision> Algorithm::precisions(Precision asked) const {
  if (asked == Precision::float64) return {asked};
  return {Precision::float64, Precision::float32};
}

void Algorithm::persist_tuned(Archive& archive) {
  archive("engine", engine())("sampler", sampler_)("warmed", warmed_);
  for (const int k : warmed_.watched.coordinates)
    archive.require(k >= 0 && k < engine().shape().dimension, "watched");
  std::int64_t columns = warmed_.pilots ? warmed_.pilots->chains() : 0;
  archive("pilot_count", columns);

  archive.require(columns >= std::int64_t{sampler_.rung_count()} * engine().pilots() &&
                      columns <= std::int64_t{most_rungs} * pilot_count,
                  "pilot_count");
  if (archive.is_reading()) warmed_.pilots.emplace(engine().device(), engine().shape().state_rows(), columns);
  const Team alone;
  TeamGrid::of(engine().device(), alone, warmed_.pilots.value(), columns).persist(archive, "pilots");
}

}  // namespace mc::detail
