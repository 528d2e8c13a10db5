// Whether a GPU gives each chain a block of threads, and the tables by which those add up their parts.
#pragma once

#include <functional>
#include <utility>
#include <vector>

#include <manychain/detail/description.hpp>

namespace mc::detail {

/// How a GPU evaluates a density.
enum class Form { automatic, thread, warp, block, tiles };
/// That of MANYCHAIN_GPU_FORM, which a model takes if it can.
Form forced_form();

/// Whether a design is large enough for tiles, or they are forced.
bool takes_tiles(int rows, int columns);

/// Gives `threads` and `most_replicas`. The model has its shape and its cost, and longest(threads) is the
/// operations of the busiest of so many threads in one evaluation.
SplitShape choose_split(const Description& model, const std::function<double(int)>& longest);

struct Contribution {
  static constexpr long nothing = -1;  ///< a cell that only gives its target a list
  int target = 0;
  long cell = nothing;
};

/// What a Gather reads. Each target's cells are added in the order given.
std::vector<int> gather_table(const std::vector<Contribution>& contributions);

}  // namespace mc::detail
