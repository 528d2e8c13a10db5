// The host's side of kernels/moves/map.hpp: a map that has been fitted, and draws in its coordinates.
#pragma once

#include <array>
#include <manychain/detail/description.hpp>
#include <string>
#include <vector>

#include "adapt/preconditioner.hpp"

namespace mc::detail {

struct Sample {
  Matrix positions, gradients;
};

class LearnedMap {
 public:
  int links() const;
  bool is_empty() const { return rows_.empty(); }
  const std::vector<double>& rows() const { return rows_; }
  /// Puts another map's links before its own, so their children may be its parents.
  void prepend(const std::vector<double>& rows) { rows_.insert(rows_.begin(), rows.begin(), rows.end()); }

  /// The gradients may be empty. `log_densities`, if given, gains each draw's log Jacobian.
  Sample mapped(Sample sample, Vector* log_densities = nullptr) const;
  DeviceSample mapped(DeviceSample sample, Vector* log_densities = nullptr) const;
  /// Such as "theta scales with tau and follows mu".
  std::string describe(const Description& model) const;

  void persist(Archive& archive) { archive("rows", rows_); }

 private:
  std::vector<double> rows_;
};

/// From the draws and their gradients alone: one of marginal links, one of conditional links, and one of
/// both, as far as there are such.
std::vector<LearnedMap> fit_maps(const Sample& sample);

/// For each coordinate, a robust sd times that of its gradient. That is 1 for one that is normal and
/// independent, and large for one that is far wider than its conditional, as the scale of a hierarchy is.
Vector entanglements(const Sample& sample);

}  // namespace mc::detail
