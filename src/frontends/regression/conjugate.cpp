// Whitens the sum of the two precisions, and then rotates to make each of them diagonal.
#include "adapt/decompositions.hpp"
#include "adapt/preconditioner.hpp"
#include "frontends/regression/gibbs.hpp"

namespace mc::detail {

std::vector<double> conjugate_basis(const std::vector<double>& cross_products,
                                    const std::vector<double>& prior_precisions, double weight) {
  const Eigen::Index size = std::ssize(prior_precisions);
  const Matrix data = Eigen::Map<const Matrix>(cross_products.data(), size, size);
  const Matrix prior = Eigen::Map<const Vector>(prior_precisions.data(), size).asDiagonal();
  const Matrix sum = weight * data + prior;
  const Matrix lower = cholesky(sum);
  // Past this, rounding has eaten the pivot.
  if (!(lower.diagonal().array().square() > 1e-13 * sum.diagonal().array()).all()) return {};
  const Matrix whitening = solve_rows(lower, Matrix::Identity(size, size));
  const Matrix rotation = spectrum_of(cross_product(whitening, product(prior, whitening))).vectors;
  const Matrix basis = product(whitening, rotation);

  std::vector<double> entries;
  append_tiled(basis, entries);
  append_tiled(basis.transpose(), entries);
  append_tiled(product(lower, rotation).transpose(), entries);
  for (const Matrix* precision : {&data, &prior}) {
    const Vector diagonal = cross_product(basis, product(*precision, basis)).diagonal().cwiseMax(0);
    entries.insert(entries.end(), diagonal.begin(), diagonal.end());
  }
  entries.push_back(-lower.diagonal().array().log().sum());
  return entries;
}

}  // namespace mc::detail
