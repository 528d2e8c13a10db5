// Launches steps that keep a mixture (kernels/tempering/mixture_step.hpp), around an evaluation of the model.
#pragma once

#include <span>

#include <manychain/kernels/tempering/mixture_step.hpp>

#include "algorithms/mixture/mixture.hpp"
#include "algorithms/tempering/kernels.hpp"

namespace mc::detail {

class MixtureMoves {
 public:
  /// For so many chains on each rung, over the whole team.
  MixtureMoves(Engine& engine, int rungs, std::int64_t chains);
  /// That it takes for each of them.
  static double numbers(const Shape& shape) { return shape.state_rows() + MixtureStep::note_count; }

  /// Its rungs and its level are the caller's to set.
  MixtureStep step;

  /// For the even warps and for the odd.
  void use(const FittedMixture& even, const FittedMixture& odd, int freedom);
  /// `state` has the rungs' columns, whose densities `sampler` evaluated. The random numbers are those of the
  /// iteration that `last` names.
  void run(const Sampler& sampler, Grid state, const Launch& last);
  /// For a kernel that works with the mixture on each chain of `last`.
  Launch launch_after(Launch last) const;
  /// A row of the last step's notes, with a column for each rung.
  Matrix noted(MixtureStep::Note note) const;

 private:
  Engine* engine_;
  int rungs_;
  std::int64_t chains_;
  Sampler evaluator_;
  DeviceGrid proposals_, notes_;
  Buffer in_double_, in_single_;
};

/// The next size of such a step, from the last one's acceptance.
inline double retuned_size(double size, double acceptance) {
  return std::clamp(size * std::exp(3 * (acceptance - 0.2)), 1e-3, 1.0);
}

}  // namespace mc::detail
