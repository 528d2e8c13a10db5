// What can be tempered: whether the densities along the path have finite integrals, and a table of
// the hottest one. Both are measured on the model's own density, along each axis through one point.
#pragma once

#include <optional>
#include <vector>

#include <manychain/kernels/model/target.hpp>

#include "adapt/pilots.hpp"

namespace mc::detail {

/// A point that differs from the base in one coordinate, or with `axis` = dimension in all of them.
struct AxisPoint {
  int axis;
  double shift;  ///< in units of the coordinate's starting scale
};

/// In double, since single precision would overflow far out.
std::vector<Density<double>> densities_along_axes(Engine& engine, const Vector& base, bool tempers_prior,
                                                  const std::vector<AxisPoint>& points);

/// The density far out along each axis, and along their diagonal.
class FarField {
 public:
  FarField(Engine& engine, const Vector& base, bool tempers_prior);
  /// That it takes.
  static std::int64_t evaluations(int dimension);

  /// The first axis along which the density at this power does not die away.
  std::optional<int> improper_axis(double inverse_temperature) const;
  /// A power at which it dies away along all: 0, or else the least of 0.01, 0.02, 0.04...
  double hottest_proper() const;

 private:
  std::vector<AxisPoint> points_;
  std::vector<Density<double>> densities_;
};

/// Tabulates the prior for kernels/moves/prior_draw.hpp, and gives the sampler the table. It
/// does nothing past 200 dimensions, where the table would cost much and its draws seldom be accepted.
void tabulate_prior(Engine& engine, Sampler& sampler, const Vector& base, bool tempers_prior);

}  // namespace mc::detail
