// Puts a map together in layers. Each takes the links that fit best, as long as no child is another's parent.
// What is left of a parent's gradient is then that of its marginal, so in the next layer it may become a
// child in its turn.
#include <algorithm>

#include "adapt/parents.hpp"

namespace mc::detail {
namespace {

class Layers {
 public:
  LearnedMap map;

  explicit Layers(Sample sample)
      : sample_(std::move(sample)),
        fitter_(sample_),
        is_child_(sample_.positions.cols()),
        is_open_(is_child_.size(), true) {}

  /// Returns whether it found any.
  bool add_conditional_links() {
    constexpr double least_gain = 0.05;
    const ParentSearch search(sample_, fitter_, is_child_);
    close_barren_runs(search);
    std::vector<Link> links = search.links_of(open_children(1));
    std::fill(is_open_.begin(), is_open_.end(), false);
    for (const Link& link : links) is_open_[link.child] = true;
    // Many slight gains add up in the parent that they share. A single one is not worth its risk.
    std::vector<double> gains(is_open_.size());
    for (const Link& link : links) gains[link.parents().front()] += link.linear_loss - link.loss;
    std::erase_if(links, [&](const Link& link) { return gains[link.parents().front()] < least_gain; });
    return add(std::move(links));
  }

  bool add_marginal_links() { return add(marginal_links(sample_, is_child_)); }

 private:
  std::vector<int> open_children(int stride) const {
    std::vector<int> children;
    for (int k = 0; k < std::ssize(is_open_); k += stride) {
      if (is_open_[k]) children.push_back(k);
    }
    return children;
  }

  /// A search takes milliseconds. So of a large model, one in each run of coordinates is tried first. The
  /// rest are searched if it or the next run's has a link, or if they are among the most entangled.
  void close_barren_runs(const ParentSearch& search) {
    constexpr int most_runs = 1024;
    const auto size = static_cast<int>(is_open_.size());
    const int length = size / most_runs;
    if (length < 4) return;
    std::vector<bool> stays_open(size);
    for (const int k : search.candidates()) stays_open[k] = true;
    for (const Link& link : search.links_of(open_children(length))) {
      std::fill(stays_open.begin() + std::max(link.child - length, 0),
                stays_open.begin() + std::min(link.child + length, size), true);
    }
    for (int k = 0; k < size; ++k) is_open_[k] = is_open_[k] && stays_open[k];
  }

  bool add(std::vector<Link> links) {
    std::ranges::stable_sort(links, {}, &Link::loss);
    std::vector<bool> is_parent(is_child_.size());
    const auto is_child = [&](int k) -> bool { return is_child_[k]; };
    std::vector<double> rows;
    for (const Link& link : links) {
      const std::vector<int> parents = link.parents();
      if (is_parent[link.child] || is_child(link.child) || std::ranges::any_of(parents, is_child)) continue;
      for (const int parent : parents) is_parent[parent] = is_open_[parent] = true;
      is_child_[link.child] = true;
      is_open_[link.child] = false;
      std::ranges::copy(fitter_.row_of(link), std::back_inserter(rows));
    }
    LearnedMap added;
    added.prepend(rows);
    sample_ = added.mapped(std::move(sample_));
    map.prepend(rows);
    return !rows.empty();
  }

  Sample sample_;
  LinkFitter fitter_;
  std::vector<bool> is_child_, is_open_;
};

}  // namespace

std::vector<LearnedMap> fit_maps(const Sample& sample) {
  constexpr int most_layers = 8;
  std::vector<LearnedMap> maps;
  if (Layers alone(sample); alone.add_marginal_links()) maps.push_back(alone.map);
  Layers layers(sample);
  for (int layer = 0; layer < most_layers && layers.add_conditional_links(); ++layer) {
  }
  if (layers.map.is_empty()) return maps;
  maps.push_back(layers.map);
  if (layers.add_marginal_links()) maps.push_back(layers.map);
  return maps;
}

}  // namespace mc::detail
