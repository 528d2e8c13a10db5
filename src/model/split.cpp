// A launch takes as long as its longest thread until the GPU is full, and after that as long as all its work.
#include "model/split.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdlib>
#include <limits>
#include <numeric>
#include <string_view>

#include <manychain/kernels/moves/tuning.hpp>

#include "base/messages.hpp"

namespace mc::detail {
namespace {

/// Eight warps on each multiprocessor of an A100. It stands for any GPU, so that a seed's draws depend on
/// none.
constexpr double filling_threads = 27'648;
/// A warp of whole chains reads each datum once for all 32, and a split chain reads it for itself.
constexpr double cost_of_splitting = 4;
/// What each thread of a block repeats for a gradient: the move's own numbers, barriers and sums.
constexpr double repeated_operations = 400;
/// Under this a thread's gradient takes too little time to be worth compiling further kernels.
constexpr double least_operations = 1e5;

}  // namespace

Form forced_form() {
  const char* const text = std::getenv("MANYCHAIN_GPU_FORM");
  constexpr std::array<std::string_view, 5> words{"", "thread", "warp", "block", "tiles"};
  const auto* const found = std::ranges::find(words, text == nullptr ? "" : text);
  if (found == words.end())
    refuse("MANYCHAIN_GPU_FORM is '{}'. Set it to thread, warp, block or tiles, or unset it.", text);
  return static_cast<Form>(found - words.begin());
}

bool takes_tiles(int rows, int columns) {
  if (forced_form() != Form::automatic) return forced_form() == Form::tiles;
  // A smaller design stays in the cache for a block for each chain, which needs no launch for each gradient.
  return rows >= 8192 && columns >= 8 && 1.0 * rows * columns >= 1e6;
}

SplitShape choose_split(const Description& model, const std::function<double(int)>& longest) {
  const Form forced = forced_form();
  if (forced == Form::thread) return {};
  if (forced == Form::warp || forced == Form::block)
    return {.threads = forced == Form::warp ? warp_size : most_split_threads,
            .most_replicas = std::numeric_limits<int>::max()};
  const int dimension = model.shape.dimension;
  const double of_a_coordinate = 40 + (dimension <= dense_limit ? dimension : 32);
  const double whole = model.cost.operations + dimension * of_a_coordinate;
  if (whole < least_operations) return {};
  SplitShape split;
  double best = HUGE_VAL;
  for (int threads = warp_size; threads <= most_split_threads; threads *= 2) {
    const double own =
        longest(threads) + RowShare{0, threads}.own(dimension) * of_a_coordinate + repeated_operations;
    if (own > 0.75 * best) break;
    best = own;
    split.threads = threads;
  }
  split.most_replicas = std::llround(filling_threads * whole / (cost_of_splitting * best * split.threads));
  // Warm-up at least must gain twofold.
  return 2 * cost_of_splitting * best < whole && split.most_replicas > 320 ? split : SplitShape();
}

std::vector<int> gather_table(const std::vector<Contribution>& contributions) {
  std::vector<int> sizes;  // of each target's list, or -1
  for (const auto& [target, cell] : contributions) {
    if (target >= std::ssize(sizes)) sizes.resize(target + 1, -1);
    sizes[target] = std::max(sizes[target], 0) + (cell == Contribution::nothing ? 0 : 1);
  }
  std::vector<int> targets(sizes.size());
  std::iota(targets.begin(), targets.end(), 0);
  std::erase_if(targets, [&](int target) { return sizes[target] < 0; });
  const auto long_lists = std::stable_partition(
      targets.begin(), targets.end(), [&](int target) { return sizes[target] < Gather::shortest_long_list; });
  std::vector<int> table{static_cast<int>(long_lists - targets.begin()), static_cast<int>(targets.size())};
  table.insert(table.end(), targets.begin(), targets.end());
  table.push_back(0);
  std::vector<int> next(sizes.size());
  for (const int target : targets) {
    next[target] = table.back();
    table.push_back(next[target] + sizes[target]);
  }
  const std::size_t sources = table.size();
  table.resize(sources + table.back());
  for (const auto& [target, cell] : contributions) {
    if (cell != Contribution::nothing) table[sources + next[target]++] = static_cast<int>(cell);
  }
  return table;
}

}  // namespace mc::detail
