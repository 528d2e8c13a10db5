// Correlations name a few parents to try, and a greedy search fits them.
#include "adapt/parents.hpp"

#include <algorithm>
#include <numeric>

#include "adapt/decompositions.hpp"
#include "adapt/pilots.hpp"
#include "base/workers.hpp"

namespace mc::detail {
namespace {

/// It keeps the search linear in the dimension.
constexpr std::size_t most_candidates = 512;
/// About the largest that chance gives among that many, with the pilots' 768 draws.
constexpr double least_correlation = 0.15;

/// Its outliers are pulled in, and it is centered and of unit length.
Vector tamed(const Vector& values) {
  const Eigen::ArrayXd gaps = values.array() - quantile_of(values, 0.5);
  const Eigen::ArrayXd standard = gaps / (2 * sds_in_median_distance * quantile_of(gaps.abs(), 0.5));
  const Vector pulled = centered((standard / (1 + standard.square()).sqrt()).matrix());
  return pulled.allFinite() ? pulled.normalized() : Vector::Zero(values.size());
}

/// A link with fewer free numbers may have so much more loss by chance.
constexpr double chance = 1.04;

void keep_if_within(double factor, const Link& tried, Link& link) {
  if (tried.loss + least_loss < factor * (link.loss + least_loss)) link = tried;
}

}  // namespace

std::vector<int> largest_of(const Vector& values, std::size_t count) {
  std::vector<int> order(values.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater(), [&](int k) { return values[k]; });
  order.resize(std::min(count, order.size()));
  return order;
}

ParentSearch::ParentSearch(const Sample& sample, const LinkFitter& fitter, const std::vector<bool>& is_child)
    : sample_(sample), fitter_(fitter), is_child_(is_child) {
  for (const int k : largest_of(entanglements(sample), is_child.size())) {
    if (!is_child[k] && candidates_.size() < most_candidates) candidates_.push_back(k);
  }
  values_ = squares_ = sample.positions(Eigen::all, candidates_);
  share_out(values_.cols(), [&](Eigen::Index k) {
    values_.col(k) = tamed(values_.col(k));
    squares_.col(k) = tamed(values_.col(k).cwiseAbs2());
  });
}

void ParentSearch::screen(const Matrix& columns, const Vector& probe, int child, int count,
                          std::vector<int>& found) const {
  Vector correlations = product(tamed(probe).transpose(), columns).transpose().cwiseAbs();
  const auto own = std::ranges::find(candidates_, child);
  if (own != candidates_.end()) correlations[own - candidates_.begin()] = 0;
  for (const int k : largest_of(correlations, count)) {
    if (correlations[k] > least_correlation && std::ranges::count(found, candidates_[k]) == 0)
      found.push_back(candidates_[k]);
  }
}

std::optional<Link> ParentSearch::inherited(int child, const std::vector<Link>& found) const {
  if (found.size() < 2 || child - found.back().child > 4) return std::nullopt;
  const Link& last = found.back();
  const Link& before = found[found.size() - 2];
  // Only a form that has been found twice is handed down.
  const auto form = [](const Link& of) {
    return std::tuple(of.is_tied, of.has_fixed_slopes, of.is_curved, of.has_scale(), of.scales[1] < 0,
                      of.location < 0);
  };
  if (form(last) != form(before)) return std::nullopt;
  Link link = last;
  link.child = child;
  // A parent may move along with its child, as a local scale does.
  const auto follow = [&](int& parent, int earlier) {
    if (parent >= 0 && parent - earlier == last.child - before.child) parent += child - last.child;
    return parent < 0 || (parent < std::ssize(is_child_) && parent != child && !is_child_[parent]);
  };
  if (!follow(link.scales[0], before.scales[0]) || !follow(link.scales[1], before.scales[1]) ||
      !follow(link.location, before.location) || !follow(link.nuisance, before.nuisance))
    return std::nullopt;
  const double shift = fitter_.log_precision(child) - fitter_.log_precision(last.child);
  link.log_floor += shift;
  link.intercept += shift;
  link = fitter_.fit(link, 10);
  if (link.loss > 2 * std::max(last.loss, before.loss) + least_loss) return std::nullopt;
  return link;
}

Link ParentSearch::searched(int child) const {
  const Link alone = fitter_.fit({.child = child, .log_floor = fitter_.log_precision(child)}, 3);
  std::vector<int> locations;
  const Vector unexplained = fitter_.residuals(alone).col(1);
  screen(values_, unexplained, child, 2, locations);
  screen(squares_, unexplained, child, 1, locations);
  screen(values_, sample_.positions.col(child), child, 1, locations);
  screen(squares_, sample_.positions.col(child), child, 1, locations);
  Link unscaled = alone;
  for (const int location : locations) {
    const Link start{.child = child, .location = location, .is_curved = true, .log_floor = alone.log_floor};
    keep_if_within(0.95, fitter_.fit(start, 6), unscaled);
  }

  std::vector<int> scales;
  const Matrix left = fitter_.residuals(unscaled);
  screen(values_, sample_.gradients.col(child).array().abs().max(1e-30).log(), child, 2, scales);
  screen(values_, left.col(0).cwiseProduct(left.col(1)), child, 2, scales);
  screen(values_, left.col(1), child, 1, scales);
  Link scaled;
  for (const int scale : scales)
    keep_if_within(1,
                   fitter_.fit(fitter_.with_scale({.child = child, .location = unscaled.location}, scale), 8),
                   scaled);
  if (unscaled.loss < least_loss || scaled.loss > (unscaled.location < 0 ? 0.95 : 2) * unscaled.loss)
    return unscaled;
  Link best = unscaled;
  keep_if_within(0.95, refined(scaled, scales), best);
  if (best.has_scale()) best = simplified(best);
  if (best.loss < least_loss) return best;
  for (const int other : {best.location, best.nuisance}) {
    if (other >= 0 && std::ranges::count(locations, other) == 0) locations.push_back(other);
  }
  keep_if_within(chance, hierarchy(child, scales, locations), best);
  return best;
}

/// Where the pilots have seen only the mouth of a funnel, other forms fit as well, and a greedy search may
/// take one.
Link ParentSearch::hierarchy(int child, const std::vector<int>& scales, std::vector<int> locations) const {
  locations.push_back(-1);
  Link best;
  for (const int scale : scales) {
    for (const int location : locations) {
      if (location == scale) continue;
      Link link = fitter_.with_scale(
          {.child = child, .location = location, .has_fixed_slopes = true, .is_tied = true}, scale);
      link.slopes[0] = -2;
      link = fitter_.fit(link, 4);
      if (link.loss > 1.5 * best.loss + 0.5) continue;
      std::vector<int> nuisances;
      screen(values_, fitter_.residuals(link).col(1), child, 1, nuisances);
      if (!nuisances.empty() && nuisances[0] != scale && nuisances[0] != location)
        link.nuisance = nuisances[0];
      keep_if_within(1, fitter_.fit(link, 6), best);
    }
  }
  return best;
}

Link ParentSearch::refined(Link link, const std::vector<int>& scales) const {
  const auto try_with = [&](int location, int nuisance, bool is_curved, double factor) {
    Link other = link;
    other.location = location;
    other.nuisance = nuisance;
    other.is_curved = is_curved;
    if (link.loss > least_loss || factor > 1) keep_if_within(factor, fitter_.fit(other, 8), link);
  };
  link = fitter_.fit(link, 12);
  // In a deep funnel a location shows only once the scale is taken out.
  std::vector<int> more;
  screen(values_, fitter_.residuals(link).col(1), link.child, 2, more);
  for (const int other : more) {
    const int location = link.location;
    if (other == location) continue;
    try_with(other, location, false, 0.95);
    if (location >= 0) try_with(location, other, false, link.location == other ? 1 : 0.95);
  }
  const Link single = link;
  for (const int scale : scales) {
    if (scale == single.scales[0] || link.loss < least_loss) continue;
    // With a faint slope it would only stand in for another location, and spoil the link down a neck.
    const Link both = fitter_.fit(fitter_.with_scale(single, scale), 12);
    if (std::abs(both.slopes[1]) * robust_sd(sample_.positions.col(scale)) > 0.2)
      keep_if_within(0.85, both, link);
  }
  if (link.location >= 0) try_with(link.location, link.nuisance, true, 0.85);
  if (link.location >= 0) try_with(-1, link.nuisance < 0 ? link.location : link.nuisance, false, 1.03);
  return link;
}

/// The map must hold far down a neck where no pilot has been, and there the least error in a slope or in the
/// limit of the mean is a neck again. So a link takes the exact values of a hierarchy unless the draws say
/// no.
Link ParentSearch::simplified(Link link) const {
  if (link.scales[1] >= 0 && link.scales[1] < link.scales[0]) {
    std::swap(link.scales[0], link.scales[1]);
    std::swap(link.slopes[0], link.slopes[1]);
  }
  // The log of an sd, and of a variance or a precision.
  for (const double size : {2, 1}) {
    Link whole = link;
    whole.has_fixed_slopes = true;
    for (double& slope : whole.slopes) slope = slope == 0 ? 0 : std::copysign(size, slope);
    if (!link.has_fixed_slopes) keep_if_within(chance, fitter_.fit(whole, 8), link);
  }
  Link tied = link;
  tied.is_tied = true;
  keep_if_within(chance, fitter_.fit(tied, 8), link);
  return link;
}

void ParentSearch::add_link(int child, std::vector<Link>& found) const {
  const std::optional<Link> like = inherited(child, found);
  Link link = like ? *like : searched(child);
  if (link.parents().empty() || !(link.loss < 1)) return;
  link.linear_loss = fitter_.linear_loss(link);
  const double least_gain = 0.1 * chance_factor(sample_);
  if (link.loss + least_loss < (1 - least_gain) * link.linear_loss) found.push_back(link);
}

/// Threads take runs of the children. A run is long, since its first two links inherit nothing.
std::vector<Link> ParentSearch::links_of(const std::vector<int>& children) const {
  const std::int64_t runs = std::clamp<std::int64_t>(std::ssize(children) / 40, 1, 16);
  std::vector<std::vector<Link>> found(runs);
  share_out(runs, [&](std::int64_t run) {
    for (std::int64_t k = std::ssize(children) * run / runs; k < std::ssize(children) * (run + 1) / runs; ++k)
      add_link(children[k], found[run]);
  });
  std::vector<Link> all;
  for (const std::vector<Link>& own : found) all.insert(all.end(), own.begin(), own.end());
  return all;
}

}  // namespace mc::detail
