// Puts a map together in layers. Each takes the links that fit best, as long as no child is another's parent.
// What is left of a parent's gradient is then that of its marginal, so in the next layer it may become a
// child in its turn.
#include <algorithm>

#include "adapt/parents.hpp"

namespace mc::detail {

LearnedMap fit_map(Sample sample) {
  constexpr int most_layers = 8;
  constexpr double least_gain = 0.05;
  const auto dimension = static_cast<int>(sample.positions.cols());
  const LinkFitter fitter(sample);
  std::vector<bool> is_child(dimension);
  std::vector<bool> is_open(dimension, true);
  LearnedMap map;
  for (int layer = 0; layer < most_layers; ++layer) {
    ParentSearch search(sample, fitter, is_child);
    std::vector<Link> links;
    for (int k = 0; k < dimension; ++k) {
      if (!is_open[k]) continue;
      const std::optional<Link> link = search.link_of(k);
      if (link) links.push_back(*link);
      is_open[k] = link.has_value();
    }
    // Many slight gains add up in the parent that they share. A single one is not worth its risk.
    std::vector<double> gains(dimension);
    for (const Link& link : links) gains[link.parents().front()] += link.linear_loss - link.loss;
    std::erase_if(links, [&](const Link& link) { return gains[link.parents().front()] < least_gain; });
    if (links.empty()) break;
    std::ranges::stable_sort(links, {}, &Link::loss);
    std::vector<bool> is_parent(dimension);
    std::vector<double> rows;
    for (const Link& link : links) {
      const std::vector<int> parents = link.parents();
      if (is_parent[link.child] || std::ranges::any_of(parents, [&](int k) { return is_child[k]; })) continue;
      for (const int parent : parents) is_parent[parent] = is_open[parent] = true;
      is_child[link.child] = true;
      is_open[link.child] = false;
      std::ranges::copy(fitter.row_of(link), std::back_inserter(rows));
    }
    LearnedMap added;
    added.prepend(rows);
    sample = added.mapped(std::move(sample));
    map.prepend(rows);
  }
  return map;
}

}  // namespace mc::detail
