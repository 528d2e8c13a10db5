// One evaluation as the sum of several threads' shares of its rows.
#pragma once

namespace mc::detail {

/// Every `count`th piece of the rows, from piece `index` on. What is not in a row belongs to share 0.
/// The shares' densities and gradients add up to the whole.
struct RowShare {
  int index = 0, count = 1;
};

/// The threads that share a chain's rows on a GPU. It is a constant, so that no result depends on the device.
inline constexpr int split_threads = 256;
/// The chains that a launch splits at once: more than any GPU runs together, and a bound on scratch memory.
inline constexpr int split_together = 256;

}  // namespace mc::detail
