// The references that are not fitted: the prior's and the user's. And any reference as the kernels read it.

#include <manychain/kernels/moves/proposal.hpp>

#include "adapt/decompositions.hpp"
#include "adapt/references.hpp"
#include "adapt/start.hpp"
#include "base/messages.hpp"

namespace mc::detail {

void take_prior(const PartPlan& part, const Conditional& density, Reference& reference) {
  if (!part.center.empty() && !part.covariance.empty()) return;
  const std::optional<Reference> prior =
      normal_prior(density, start_scales(density.engine.model())(part.coordinates));
  if (!prior) {
    refuse(
        "{} needs a normal prior on the unconstrained scale of all that it moves, and this prior is not. Use "
        "another move, or give --proposal-center and --proposal-covariance.",
        part.name);
  }
  reference = *prior;
  if (part.is_local) reference.metric = Preconditioner(prior->metric.sds(), false);
}

void take_given(const PartPlan& part, Reference& reference) {
  const Eigen::Index size = reference.center.size();
  if (!part.center.empty()) reference.center = Eigen::Map<const Vector>(part.center.data(), size);
  if (part.covariance.empty()) return;
  const Eigen::Map<const Matrix> given(part.covariance.data(), size, std::ssize(part.covariance) / size);
  const bool is_valid = given.cols() == 1
                            ? given.minCoeff() > 0
                            : given.isApprox(given.transpose(), 1e-6) && cholesky(given).allFinite();
  if (!is_valid) {
    refuse(
        "--proposal-covariance of {} must be positive variances, or a symmetric, positive definite matrix.",
        part.name);
  }
  reference.metric = Preconditioner(given.cols() == 1 ? Vector(given.col(0).cwiseSqrt()) : Vector::Ones(size),
                                    !part.is_local);
  if (given.cols() > 1) reference.metric.compose(given);
}

double log_peak(const MoveSettings& settings, int size) {
  if (settings.steps == Steps::uniform) return -size * std::log(2 * box_half_width);
  if (settings.steps == Steps::normal) return -size * math::log_root_two_pi;
  return math::log_rising(settings.freedom / 2, size / 2.0).value -
         size / 2.0 * std::log(settings.freedom * math::pi);
}

Geometry geometry_of(const PartPlan& part, const Reference& reference, const LearnedMap& map) {
  Geometry geometry{reference.metric.is_dense(),
                    reference.metric.rank(),
                    {reference.center.begin(), reference.center.end()},
                    map.links()};
  std::vector<double>& numbers = geometry.numbers;
  const Vector sds = reference.metric.sds();
  // The scales of compose/rescaling.hpp. One too wide costs little; one too narrow for single precision
  // rounds.
  const Vector scales = sds.cwiseMax(1e-3 * reference.center.cwiseAbs());
  numbers.insert(numbers.end(), scales.begin(), scales.end());
  // The metric is read four entries at a time, from aligned addresses.
  numbers.resize(padded_to_warps(std::ssize(numbers)));
  for (int is_inverse = 0; is_inverse < (traits_of(part).has_trajectory ? 1 : 2); ++is_inverse) {
    for (int group = 0; group < part.block.groups; ++group) {
      const Preconditioner metric = part.is_local
                                        ? Preconditioner(sds.segment(group * part.size(), part.size()), false)
                                        : reference.metric;
      (is_inverse == 1 ? metric.inverse() : metric).append_entries(numbers);
    }
  }
  numbers.resize(padded_to_warps(std::ssize(numbers)));
  numbers.insert(numbers.end(), map.rows().begin(), map.rows().end());
  if (traits_of(part).reference != MoveTraits::Reference::ensemble) return geometry;
  // Where it has no draws, the reference's own stand in.
  const Matrix members =
      reference.ensemble.size() > 0
          ? reference.ensemble
          : Matrix(reference.metric.unwhiten(standard_steps(0, ensemble_size(part.size()), part.size()))
                       .rowwise() +
                   reference.center.transpose());
  geometry.members = static_cast<int>(members.rows());
  const Matrix columns = members.transpose();
  numbers.insert(numbers.end(), columns.data(), columns.data() + columns.size());
  return geometry;
}

}  // namespace mc::detail
