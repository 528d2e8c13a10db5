// The proposals take the place of chains, so that every form of evaluation serves.
#include "algorithms/tempering/mixture_moves.hpp"

#include "adapt/pilots.hpp"

namespace mc::detail {

MixtureMoves::MixtureMoves(Engine& engine, int rungs, std::int64_t chains)
    : engine_(&engine),
      rungs_(rungs),
      chains_(chains),
      evaluator_(engine.new_sampler(Precision::float64)),
      proposals_(engine.device(), engine.shape().state_rows(), rungs * padded_to_warps(engine.own(chains))),
      notes_(engine.device(), MixtureStep::note_count, proposals_.chains()) {
  evaluator_.set_ladder(std::vector(rungs, 1.0), false);
  step.shape = engine.shape();
  step.proposals = proposals_.view();
  step.notes = notes_.view();
}

void MixtureMoves::use(const FittedMixture& even, const FittedMixture& odd, int freedom) {
  std::vector<double> entries = even.entries(freedom);
  const std::size_t of_the_odd = &odd == &even ? 0 : entries.size();
  if (of_the_odd > 0) {
    const std::vector<double> more = odd.entries(freedom);
    entries.insert(entries.end(), more.begin(), more.end());
  }
  const std::vector<float> rounded(entries.begin(), entries.end());
  Device& device = engine_->device();
  in_double_ = device.allocate(entries.size() * sizeof(double));
  in_single_ = device.allocate(entries.size() * sizeof(float));
  device.upload(in_double_.get(), entries.data(), entries.size() * sizeof(double));
  device.upload(in_single_.get(), rounded.data(), entries.size() * sizeof(float));
  Numbers next{static_cast<const double*>(in_double_.get()), static_cast<const float*>(in_single_.get())};
  step.mixtures[0] = {next, even.size(), step.shape.dimension, freedom};
  next.skip(static_cast<long>(of_the_odd));
  step.mixtures[1] = {next, odd.size(), step.shape.dimension, freedom};
}

Launch MixtureMoves::launch_after(Launch last) const {
  last.shape = {.dimension = step.shape.dimension,
                .workspace = std::max(step.mixtures[0].components, step.mixtures[1].components)};
  last.rung_count = 1;
  last.split = {};
  return last;
}

void MixtureMoves::run(const Sampler& sampler, Grid state, const Launch& last) {
  Device& device = engine_->device();
  const RungKernels kernels = rung_kernels(device.backend());
  Launch launch = launch_after(last);
  launch.state = state;
  launch.rung_count = rungs_;
  device.launch(kernels.propose_by_mixture.in(sampler.precision()), launch, &step);
  evaluator_.round_like(sampler);
  engine_->evaluate({evaluator_, proposals_, chains_});
  launch.shape = {};
  device.launch(kernels.decide_by_mixture, launch, &step);
}

Matrix MixtureMoves::noted(MixtureStep::Note note) const {
  Matrix values(padded_to_warps(chains_), rungs_);
  engine_->device().download(values.data(), notes_.view(note).values, values.size() * sizeof(double));
  return values.topRows(chains_);
}

}  // namespace mc::detail
