// An absent coordinate is a standard normal, so a shift and a scale make it look like the others.
#include "adapt/references.hpp"

#include <cmath>

namespace mc::detail {

Matrix block_cloud(const Matrix& positions, const PartPlan& part, const Reference& so_far) {
  constexpr std::size_t fewest = 5;
  Matrix cloud = positions(Eigen::all, part.coordinates);
  for (Eigen::Index k = 0; k < std::ssize(part.presences); ++k) {
    const Presence& presence = part.presences[k];
    if (!presence.varies()) continue;
    std::vector<int> present;
    std::vector<int> absent;
    for (int pilot = 0; pilot < cloud.rows(); ++pilot)
      (presence.in_model(positions(pilot, presence.indicator)) ? present : absent).push_back(pilot);
    const Vector values = cloud(present, k);
    const bool is_known = present.size() >= fewest;
    const double center = is_known ? values.mean() : so_far.center[k];
    const double sd =
        is_known ? centered(values).norm() / std::sqrt(values.size() - 1) : so_far.metric.sds()[k];
    for (const int pilot : absent) cloud(pilot, k) = center + sd * cloud(pilot, k);
  }
  return cloud;
}

}  // namespace mc::detail
