// Variable projection: the mean's coefficients are solved for anew after each step in the precision's.
#include "adapt/link.hpp"

#include <algorithm>
#include <manychain/kernels/moves/map.hpp>

#include "adapt/decompositions.hpp"

namespace mc::detail {
namespace {

using Column = Eigen::ArrayXd;

/// The variance of z that a nuisance may cause.
constexpr double most_left_out = 4;

/// The coefficients of the last column on the others. The first `damped` of them have a ridge of `damping`.
Vector least_squares(const Matrix& columns, Eigen::Index damped = 0, double damping = 0) {
  const Eigen::Index count = columns.cols() - 1;
  const Matrix gram = cross_product(columns, columns);
  const Vector units = gram.diagonal().head(count).cwiseMax(1e-300).cwiseSqrt().cwiseInverse();
  Matrix scaled = units.asDiagonal() * gram.topLeftCorner(count, count) * units.asDiagonal();
  scaled.diagonal().array() += 1e-9;
  scaled.diagonal().head(damped).array() += damping;
  const Matrix root = units.asDiagonal() * solve_rows(cholesky(scaled), Matrix::Identity(count, count));
  return product(root, cross_product(root, gram.topRightCorner(count, 1)));
}

/// The places in Link::means that are fitted.
std::vector<int> free_means(const Link& link) {
  const int of_scale = !link.has_scale() ? 1 : link.is_tied ? 2 : 3;
  const int of_location = link.location < 0 ? 1 : link.is_curved ? 3 : 2;
  std::vector<int> places;
  for (int power = 0; power < of_scale; ++power) {
    for (int other = 0; other < of_location; ++other) places.push_back(3 * power + other);
  }
  return places;
}

}  // namespace

/// Of each draw, and all but the first two over the root of the precision.
struct LinkFitter::Terms {
  Column w, precision;
  Column child, residual;
  Matrix features;  ///< a column for each of free_means, then the nuisance, and then the response
};

std::vector<int> Link::parents() const {
  std::vector<int> all;
  for (const int parent : {scales[0], scales[1], location}) {
    if (parent >= 0 && std::ranges::count(all, parent) == 0) all.push_back(parent);
  }
  return all;
}

Column LinkFitter::deviations(int coordinate) const {
  if (coordinate < 0) return Column::Zero(sample_.positions.rows());
  return sample_.positions.col(coordinate).array() - centers_[coordinate];
}

Column LinkFitter::log_squares(int child) const {
  constexpr double mean_log_chi_square = -1.27;
  return (sample_.gradients.col(child).array().square() + 1e-60).log() - mean_log_chi_square;
}

double LinkFitter::log_precision(int child) const { return log_squares(child).mean(); }

Link LinkFitter::with_scale(Link link, int parent) const {
  const Column scale = deviations(parent);
  const double variance = scale.square().mean();
  const double slope = (scale * log_squares(link.child)).mean() / variance;
  const int which = link.has_scale() ? 1 : 0;
  link.scales[which] = parent;
  link.slopes[which] = slope;
  if (which == 1) return link;
  const double floor_share = 0.5 * std::exp(-1.5 * std::abs(slope) * std::sqrt(variance));
  link.log_floor = log_precision(link.child) + std::log(floor_share);
  link.intercept = log_precision(link.child) + std::log1p(-floor_share);
  link.slopes[0] /= 1 - floor_share;
  return link;
}

Column LinkFitter::exponents(const Link& link) const {
  const Column free = link.intercept + link.slopes[0] * deviations(link.scales[0]) +
                      link.slopes[1] * deviations(link.scales[1]);
  return free.max(-LinkRow::limit).min(LinkRow::limit);
}

LinkFitter::Terms LinkFitter::solve_means(Link& link) const {
  const Column offset = deviations(link.location);
  Terms terms;
  terms.w = Column::Zero(offset.size());
  if (link.has_scale()) terms.w = (0.5 * exponents(link)).exp();
  terms.precision = std::exp(link.log_floor) + terms.w.square();
  const Column sd = terms.precision.sqrt().inverse();
  terms.child = deviations(link.child) * sd;

  link.means = {};
  if (link.is_tied) {
    link.means[6] = (link.location < 0 ? 0 : centers_[link.location]) - centers_[link.child];
    link.means[7] = link.location < 0 ? 0 : 1;
  }
  const std::vector<int> places = free_means(link);
  const Eigen::Index count = std::ssize(places);
  terms.features.resize(offset.size(), count + 2);
  // A parent's own effect must stay in the link: what is left out could cancel a large part of the rest.
  if (std::ranges::count(link.parents(), link.nuisance) > 0) link.nuisance = -1;
  terms.features.col(count) = sd * deviations(link.nuisance);
  for (Eigen::Index k = 0; k < count; ++k) {
    auto feature = terms.features.col(k).array();
    feature = sd;
    for (int power = 0; power < places[k] / 3; ++power) feature *= terms.w;
    for (int power = 0; power < places[k] % 3; ++power) feature *= offset;
  }
  terms.residual =
      terms.precision * terms.child + sd * (sample_.gradients.col(link.child).array() -
                                            terms.w.square() * (link.means[6] + link.means[7] * offset));
  terms.features.col(count + 1) = terms.residual;
  const Vector solved = least_squares(terms.features);
  for (Eigen::Index k = 0; k < count; ++k) link.means[places[k]] = solved[k];
  for (Eigen::Index k = 0; k <= count; ++k) terms.residual -= solved[k] * terms.features.col(k).array();
  const double loss = terms.residual.square().mean();
  const double left_out = (solved[count] * terms.features.col(count).array()).square().mean();
  link.loss = std::isfinite(loss) && left_out < most_left_out ? loss : HUGE_VAL;
  return terms;
}

Link LinkFitter::fit(Link start, int iterations) const {
  constexpr double longest_step = 2;
  Link link = start;
  // The powers of w say all that a scale can as a location, and beyond the draws the two would not cancel.
  if (link.location >= 0 && std::ranges::count(link.scales, link.location) > 0)
    link.location = -1, link.is_curved = false;
  Terms terms = solve_means(link);
  const Column offset = deviations(link.location);
  const int slopes = link.has_fixed_slopes ? 0 : (link.has_scale() ? 1 : 0) + (link.scales[1] >= 0 ? 1 : 0);
  const int count = (link.has_scale() ? 2 : 1) + slopes;
  double damping = 1e-4;
  for (int done = 0; done < iterations && link.loss > 1e-9 && std::isfinite(link.loss); ++done) {
    const auto of_power = [&](std::size_t power) {
      return link.means[3 * power] +
             offset * (link.means[3 * power + 1] + offset * link.means[3 * power + 2]);
    };
    const Column by_precision = terms.child - 0.5 * terms.residual / terms.precision;
    const Column by_exponent = terms.w.square() * by_precision -
                               terms.w * (0.5 * of_power(1) + terms.w * of_power(2)) / terms.precision.sqrt();
    Matrix columns(offset.size(), count + terms.features.cols());
    columns.col(0) = std::exp(link.log_floor) * by_precision;
    if (link.has_scale()) columns.col(1) = by_exponent;
    for (int k = 0; k < slopes; ++k) columns.col(2 + k) = by_exponent * deviations(link.scales[k]);
    columns.rightCols(terms.features.cols()) = terms.features;
    columns.rightCols<1>() = -terms.residual;
    const Vector step = least_squares(columns, count, damping);

    Link next = link;
    next.log_floor += std::clamp(step[0], -2 * longest_step, longest_step);
    if (link.has_scale()) next.intercept += std::clamp(step[1], -longest_step, longest_step);
    for (int k = 0; k < slopes; ++k) {
      const double longest = longest_step / std::sqrt(deviations(link.scales[k]).square().mean());
      next.slopes[k] += std::clamp(step[2 + k], -longest, longest);
    }
    Terms next_terms = solve_means(next);
    if (std::abs(next.loss - link.loss) < 0.003 * link.loss) break;
    damping *= next.loss < link.loss ? 0.1 : 100;
    if (next.loss > link.loss) continue;
    link = next;
    terms = std::move(next_terms);
  }
  return link;
}

Matrix LinkFitter::residuals(const Link& link) const {
  Link solved = link;
  const Terms terms = solve_means(solved);
  Matrix both(terms.residual.size(), 2);
  both.col(0) = terms.residual - sample_.gradients.col(link.child).array() / terms.precision.sqrt();
  both.col(1) = terms.residual;
  return both;
}

double LinkFitter::linear_loss(const Link& link) const {
  std::vector<int> parents = link.parents();
  parents.push_back(link.nuisance);
  Matrix columns = Matrix::Ones(sample_.positions.rows(), std::ssize(parents) + 2);
  for (Eigen::Index k = 0; k < std::ssize(parents); ++k) columns.col(k + 1) = deviations(parents[k]);
  const auto unexplained = [&](const Column& values) -> Column {
    columns.rightCols<1>() = values;
    return values - product(columns.leftCols(columns.cols() - 1), least_squares(columns)).col(0).array();
  };
  const Column x = unexplained(deviations(link.child));
  const Column g = unexplained(sample_.gradients.col(link.child).array());
  return 2 * (std::sqrt(x.square().mean() * g.square().mean()) + (x * g).mean());
}

std::vector<double> LinkFitter::row_of(const Link& link) const {
  std::vector<double> row(LinkRow::size);
  const auto or_any = [&](int parent) { return parent < 0 ? link.parents().front() : parent; };
  row[LinkRow::child] = link.child;
  row[LinkRow::location] = or_any(link.location);
  row[LinkRow::center] = centers_[or_any(link.location)];
  row[LinkRow::floor] = std::exp(link.log_floor);
  row[LinkRow::intercept] = link.has_scale() ? link.intercept : -LinkRow::limit;
  for (const int which : {0, 1}) {
    row[LinkRow::scales + which] = or_any(link.scales[which]);
    row[LinkRow::slopes + which] = link.slopes[which];
    row[LinkRow::intercept] -= link.slopes[which] * centers_[or_any(link.scales[which])];
  }
  // Only a link that has the model's own form holds beyond the draws. Any other would trap a chain there.
  const bool is_hierarchy = link.is_tied && exponents(link).maxCoeff() > link.log_floor;
  const bool extrapolates = !link.has_scale() || link.loss < least_loss ||
                            (link.has_fixed_slopes && (is_hierarchy || link.loss < 0.01 * link.linear_loss));
  const Column seen = exponents(link);
  // A marginal's trend is there to reach into the neck, so it is followed for as far again.
  const double reach = link.is_marginal ? seen.maxCoeff() - seen.minCoeff() : extrapolates ? HUGE_VAL : 0;
  row[LinkRow::lowest] = std::max(seen.minCoeff() - reach, -LinkRow::limit);
  row[LinkRow::highest] = std::min(seen.maxCoeff() + reach, LinkRow::limit);
  std::ranges::copy(link.means, row.begin() + LinkRow::means);
  row[LinkRow::means] += row[LinkRow::floor] * centers_[link.child];
  row[LinkRow::means + 6] += centers_[link.child];
  return row;
}

}  // namespace mc::detail
