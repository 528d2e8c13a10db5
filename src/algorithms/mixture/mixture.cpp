// Densities of a mixture, and its refinement.
#include "algorithms/mixture/mixture.hpp"

#include <algorithm>
#include <cmath>

#include "adapt/decompositions.hpp"
#include "adapt/pilots.hpp"
#include "adapt/references.hpp"

namespace mc::detail {

double log_sum_of_exps(const Vector& logs) {
  const double largest = logs.size() > 0 ? logs.maxCoeff() : -math::infinity;
  return std::isfinite(largest) ? largest + std::log((logs.array() - largest).exp().sum()) : largest;
}

Component Component::around(const Matrix& draws) {
  Component found{Vector(draws.cols()), Matrix::Identity(draws.cols(), draws.cols())};
  for (Eigen::Index k = 0; k < draws.cols(); ++k) {
    found.mean[k] = quantile_of(draws.col(k), 0.5);
    const double sd = (quantile_of(draws.col(k), 0.84) - quantile_of(draws.col(k), 0.16)) / 2;
    if (sd > 0 && std::isfinite(sd)) found.factor(k, k) = sd;
  }
  return found;
}

double Component::log_peak(double freedom) const {
  return detail::log_peak({.steps = Steps::student, .freedom = freedom}, static_cast<int>(mean.size())) -
         log_determinant();
}

Matrix Component::whiten(const Matrix& points) const {
  return solve_rows(factor, points.rowwise() - mean.transpose());
}

Matrix Component::unwhiten(const Matrix& whitened) const {
  return product(whitened, factor.transpose()).rowwise() + mean.transpose();
}

Vector Component::log_densities(const Matrix& points) const {
  const auto dimension = static_cast<int>(mean.size());
  const double freedom = mixture_freedom(dimension);
  return log_peak(freedom) -
         (freedom + dimension) / 2 * (1 + whiten(points).rowwise().squaredNorm().array() / freedom).log();
}

void Component::refit(const Matrix& draws, const Vector& weights) {
  const double total = weights.sum();
  if (!(total > 8)) return;
  const double count = total / 2;
  const auto dimension = static_cast<double>(mean.size());
  Matrix whitened = whiten(draws);
  const Vector shift = cross_product(whitened, weights) / total;
  whitened = weights.cwiseSqrt().asDiagonal() * (whitened.rowwise() - shift.transpose());
  const Matrix identity = Matrix::Identity(mean.size(), mean.size());
  const Matrix spread = cross_product(whitened, whitened) / total;
  // After James and Stein, and Ledoit and Wolf: the share of each difference that is not noise.
  const auto trusted = [&](double noise, double found) {
    return found > noise ? std::min(1 - noise / found, count / (count + 2)) : 0;
  };
  const double size = spread.trace() / dimension;
  const double of_shape = trusted((spread.trace() * spread.trace() + spread.squaredNorm()) / count,
                                  (spread - size * identity).squaredNorm());
  const double of_size = trusted(2 / (count * dimension), std::pow(std::log(size), 2));
  const Matrix next = cholesky(std::pow(size, of_size) * (identity + of_shape * (spread / size - identity)));
  if (!next.allFinite() || !shift.allFinite()) return;
  mean += product(factor, trusted(spread.trace() / count, shift.squaredNorm()) * shift);
  factor = product(factor, next);
}

void Component::persist(Archive& archive) {
  archive("mean", mean)("factor", factor)("weight", weight);
  archive.require(factor.rows() == mean.size() && factor.cols() == mean.size(), "factor");
}

Vector FittedMixture::log_densities(const Matrix& points, Matrix* shares) const {
  Matrix terms(points.rows(), size());
  for (int index = 0; index < size(); ++index)
    terms.col(index) = components[index].log_densities(points).array() + std::log(components[index].weight);
  const Vector largest = terms.rowwise().maxCoeff();
  terms = (terms.colwise() - largest).array().exp();
  const Vector totals = terms.rowwise().sum();
  if (shares != nullptr) *shares = terms.array().colwise() / totals.array();
  return largest.array() + totals.array().log();
}

void FittedMixture::cover_with(Component cover) {
  constexpr double of_the_cover = 0.02, shared_evenly = 0.08;
  double total = 1e-300;
  for (const Component& component : components) total += component.weight;
  double given = 0;
  for (Component& component : components) {
    component.weight = (1 - of_the_cover - shared_evenly) * component.weight / total + shared_evenly / size();
    given += component.weight;
  }
  cover.weight = 1 - given;
  components.push_back(std::move(cover));
}

void FittedMixture::refit(const Matrix& draws) {
  Matrix shares;
  log_densities(draws, &shares);
  shares = shares.array().isFinite().select(shares, 0);
  Component cover = std::move(components.back());
  components.pop_back();
  for (int index = 0; index < size(); ++index) {
    components[index].refit(draws, shares.col(index));
    components[index].weight = shares.col(index).sum();
  }
  cover_with(std::move(cover));
}

std::vector<double> FittedMixture::entries(double freedom) const {
  std::vector<double> entries;
  for (const Component& component : components) {
    const Eigen::Index dimension = component.mean.size();
    entries.insert(entries.end(),
                   {component.weight, std::log(component.weight) + component.log_peak(freedom)});
    entries.insert(entries.end(), component.mean.begin(), component.mean.end());
    const Matrix transposed = solve_rows(component.factor, Matrix::Identity(dimension, dimension));
    for (Eigen::Index i = 0; i < dimension; ++i)
      entries.insert(entries.end(), transposed.col(i).data(), transposed.col(i).data() + i + 1);
  }
  return entries;
}

}  // namespace mc::detail
