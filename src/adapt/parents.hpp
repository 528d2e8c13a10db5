// Finds the parents that explain a coordinate, among a bounded number of candidates.
#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include "adapt/link.hpp"

namespace mc::detail {

/// The indices of the largest, from the largest down.
std::vector<int> largest_of(const Vector& values, std::size_t count);

/// For coordinates that are far wider than their conditionals, and whose spread depends on another such. A
/// child may have several, and they may conflict.
std::vector<Link> marginal_links(const Sample& sample, const std::vector<bool>& is_child);

/// What a link gains by chance, over what it does on the usual draws. A very large model has few.
inline double chance_factor(const Sample& sample) {
  return std::max(1.0, 512 / static_cast<double>(sample.positions.rows()));
}

class ParentSearch {
 public:
  /// No coordinate that `is_child` marks is a candidate.
  ParentSearch(const Sample& sample, const LinkFitter& fitter, const std::vector<bool>& is_child);

  /// The links of those children that have one which does clearly better than a linear metric would. The
  /// elements of a vector have like parents, so each child first tries what served those just before it.
  std::vector<Link> links_of(const std::vector<int>& children) const;
  /// The coordinates that may be parents.
  const std::vector<int>& candidates() const { return candidates_; }

 private:
  /// Adds those of the `count` columns that go most with `probe`, if they clearly do, to `found`.
  void screen(const Matrix& columns, const Vector& probe, int child, int count,
              std::vector<int>& found) const;
  std::optional<Link> inherited(int child, const std::vector<Link>& found) const;
  void add_link(int child, std::vector<Link>& found) const;
  Link searched(int child) const;
  Link refined(Link link, const std::vector<int>& scales) const;
  Link simplified(Link link) const;
  Link hierarchy(int child, const std::vector<int>& scales, std::vector<int> locations) const;

  const Sample& sample_;
  const LinkFitter& fitter_;
  const std::vector<bool>& is_child_;
  std::vector<int> candidates_;
  Matrix values_, squares_;  ///< of the candidates, tamed and of unit length
};

}  // namespace mc::detail
