// What a move on a block is tuned on, where some pilots' models lack some of its coordinates.
#pragma once

#include "adapt/references.hpp"

namespace mc::detail {

/// The block's columns of the pilots' positions. An absent coordinate is brought to the mean and spread of
/// the pilots that have it, or where too few do, to those of `so_far`.
Matrix block_cloud(const Matrix& positions, const PartPlan& part, const Reference& so_far);

}  // namespace mc::detail
