// The sampler that a run has chosen for its model, before any tuning.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <string>
#include <vector>

#include <manychain/detail/description.hpp>

#include "model/catalogue.hpp"

namespace mc::detail {

struct SamplerPlan {
  Move move = Move::automatic;  ///< as the run reports it
  std::vector<PartPlan> parts{};
  Shape shape{};                    ///< the model's, with the parts' totals and memory
  std::vector<std::byte> target{};  ///< the view that its kernels take
  SplitShape split{};               ///< the model's, if the move can run on a block
  StagedModel* staged = nullptr;    ///< the model's, if it is evaluated between the move's launches
  bool lists_parts = false;         ///< in Run::parts
  std::string without_ordinates{};  ///< why Chib's method does not apply; empty if it does
  std::vector<std::string> notices{};
  double power = 1;  ///< on the likelihood, under any temperature: 0 leaves it out
  bool may_map = false;
  bool takes_offset = false;  ///< the model and the move both can

  /// The plan of a sampler that needs nothing beside the model's own memory.
  static SamplerPlan of(Move move, const Description& model) {
    return {move, {}, model.shape, model.target, model.split, model.staged};
  }

  /// Whether it is one listed move on all coordinates, in their order.
  bool is_whole() const {
    return parts.size() == 1 && parts[0].role == PartPlan::Role::move && !parts[0].is_local &&
           std::ranges::is_sorted(parts[0].coordinates);
  }
  bool keeps_gradient() const {
    return parts.size() == 1 && !parts[0].is_local && traits_of(parts[0]).uses_gradient;
  }
  bool has_trajectory() const { return is_whole() && traits_of(parts[0]).has_trajectory; }
  bool has(PartPlan::Role role) const { return std::ranges::count(parts, role, &PartPlan::role) > 0; }

  /// Iterations in which the tuned sampler gets about as far as one of HMC.
  std::int64_t round_length() const {
    if (has_trajectory()) return 1;
    double length = 5;
    for (const PartPlan& part : parts)
      length = std::max(length, std::min(part.sweeps / part.share, std::max(part.sweeps, 1e3)));
    return std::llround(length);
  }
};

}  // namespace mc::detail
