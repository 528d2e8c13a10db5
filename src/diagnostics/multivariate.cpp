// The multivariate potential scale reduction factor of Brooks and Gelman.
#include <cmath>
#include <manychain/diagnostics.hpp>

#include "base/messages.hpp"
#include "diagnostics/chains.hpp"
#include "diagnostics/eigen.hpp"

namespace mc {
namespace {

/// Of a positive semi-definite matrix. Squaring it k times leaves the projection on the leading
/// eigenvectors, with an error near 2^-k however close the eigenvalues lie. Eigen's solver would take
/// longer to compile than all the other diagnostics.
double largest_eigenvalue(const Eigen::MatrixXd& matrix) {
  if (matrix.trace() == 0) return 0;
  Eigen::MatrixXd power = matrix / matrix.trace();
  for (int squarings = 0; squarings < 50 && power.squaredNorm() < 1 - 1e-14; ++squarings) {
    power = power * power;
    power /= power.trace();
  }
  return matrix.cwiseProduct(power).sum();
}

}  // namespace

MultivariatePsrf multivariate_psrf(std::span<const Series> variables) {
  constexpr MultivariatePsrf none{detail::undefined, detail::undefined};
  if (variables.empty()) return none;
  const Series first = variables.front();
  for (const Series& series : variables) {
    if (series.chains != first.chains || series.values.size() != first.values.size())
      refuse("multivariate_psrf needs the same numbers of chains and draws for every variable");
  }
  if (first.chains < 2 || first.draws() < 2) return none;

  const auto size = static_cast<Eigen::Index>(variables.size());
  Eigen::MatrixXd deviations(first.values.size(), size), offsets(first.chains, size);
  for (Eigen::Index column = 0; column < size; ++column) {
    if (!detail::is_usable(variables[column])) return none;
    const detail::CentredChains chains(detail::shifted(variables[column], detail::Split::no));
    const double grand_mean = detail::mean_of(chains.means);
    for (Eigen::Index i = 0; i < deviations.rows(); ++i) deviations(i, column) = chains.values[i];
    for (Eigen::Index i = 0; i < offsets.rows(); ++i) offsets(i, column) = chains.means[i] - grand_mean;
  }

  const auto chains = static_cast<double>(first.chains), draws = static_cast<double>(first.draws());
  const Eigen::MatrixXd within = deviations.transpose() * deviations;
  const Eigen::LLT<Eigen::MatrixXd> cholesky(within);
  if (cholesky.info() != Eigen::Success) return none;
  for (Eigen::Index i = 0; i < size; ++i) {
    // Rounding can leave a collinear variable a tiny pivot in the place of 0.
    if (!(cholesky.matrixLLT()(i, i) > 1e-6 * std::sqrt(within(i, i)))) return none;
  }
  cholesky.matrixU().solveInPlace<Eigen::OnTheRight>(offsets);
  const double eigenvalue =
      largest_eigenvalue(offsets.transpose() * offsets) * chains * (draws - 1) / (chains - 1);
  return {std::sqrt((draws - 1) / draws + (1 + 1 / chains) * eigenvalue), eigenvalue};
}

}  // namespace mc
