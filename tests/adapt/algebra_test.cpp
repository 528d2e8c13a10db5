// Warm-up's linear algebra gives Eigen's answers wherever it runs, and fits a known normal there.
#include <gtest/gtest.h>

#include <random>

#include <manychain/kernels/moves/map.hpp>

#include "adapt/cloud.hpp"
#include "support/backends.hpp"

namespace mc::test {
namespace {

using detail::DeviceMatrix;
using detail::Matrix;
using detail::Vector;

class Algebra : public OnBackend {
 protected:
  Matrix normals(Eigen::Index rows, Eigen::Index columns) {
    return Matrix::NullaryExpr(rows, columns, [&] { return normal_(random_); });
  }
  detail::Device* gpu() const { return gpu_.get(); }
  DeviceMatrix sent(const Matrix& values) const { return DeviceMatrix(values, gpu()); }

 private:
  std::unique_ptr<detail::Device> gpu_ = on_cuda() ? detail::open_cuda({}, nullptr) : nullptr;
  std::mt19937_64 random_{1};
  std::normal_distribution<double> normal_;
};
INSTANTIATE_TEST_SUITE_P(, Algebra, testing::ValuesIn(built_backends()), backend_label);

testing::AssertionResult agree(const Matrix& found, const Matrix& exact) {
  if (found.rows() == exact.rows() && found.cols() == exact.cols() &&
      ((found - exact).array().abs() < 1e-10).all())
    return testing::AssertionSuccess();
  return testing::AssertionFailure() << found.rows() << " by " << found.cols() << ", for " << exact.rows()
                                     << " by " << exact.cols();
}

/// One row or column, sums that are cut into chunks, and a last tile that is not full.
constexpr std::array<int, 3> sizes[] = {{1, 1, 1},    {1, 70, 3},    {70, 1, 1},
                                        {37, 301, 1}, {130, 67, 19}, {5, 9, 0}};

TEST_P(Algebra, MultipliesAndSums) {
  for (const auto& [rows, columns, width] : sizes) {
    SCOPED_TRACE(testing::Message() << rows << " by " << columns << " by " << width);
    const Matrix left = normals(rows, columns);
    const Matrix other = normals(rows, columns);
    const Matrix right = normals(columns, width);
    const Matrix scores = normals(rows, width);
    DeviceMatrix own = sent(left);
    EXPECT_TRUE(agree(own.times(sent(right)).fetch(), left.lazyProduct(right)));
    EXPECT_TRUE(agree(own.cross(sent(scores)).fetch(), left.transpose().lazyProduct(scores)));
    EXPECT_TRUE(agree(own.row_sums(), left.rowwise().sum()));
    EXPECT_TRUE(agree(own.column_means(), left.colwise().mean().transpose()));
    EXPECT_TRUE(agree(own.row_dots(sent(other)), left.cwiseProduct(other).rowwise().sum()));
    EXPECT_TRUE(agree(own.column_dots(sent(other)), left.cwiseProduct(other).colwise().sum().transpose()));
    own.add_product(sent(scores), sent(right));
    EXPECT_TRUE(agree(own.fetch(), left + scores.lazyProduct(right.transpose())));
  }
}

TEST_P(Algebra, CopiesAndChangesEntries) {
  const Matrix values = normals(37, 21);
  const Matrix other = normals(37, 21);
  const Vector factors = normals(21, 1);
  const DeviceMatrix kept = sent(values);
  const std::vector chosen{36, 0, 5, 5};
  EXPECT_TRUE(agree(kept.select(chosen).fetch(), values(chosen, Eigen::all)));
  EXPECT_TRUE(agree(kept.select(1, 18, 2).fetch(), values(Eigen::seqN(1, 18, 2), Eigen::all)));
  EXPECT_TRUE(agree(kept.transposed().fetch(), values.transpose()));
  EXPECT_TRUE(agree(centered(kept).fetch(), values.rowwise() - values.colwise().mean()));

  DeviceMatrix changed = kept;
  changed.scale_columns(factors);
  changed.add(sent(other), -3);
  changed.add_squares(kept);
  EXPECT_TRUE(agree(changed.fetch(), values * factors.asDiagonal() - 3 * other + values.cwiseAbs2()));
  // A round that was read from a checkpoint is the host's.
  Matrix both(74, 21);
  both << values, other;
  EXPECT_TRUE(agree(DeviceMatrix::stacked({kept, DeviceMatrix(other)}, gpu()).fetch(), both));
}

TEST_P(Algebra, MapsAFunnelToANormal) {
  // Coordinate 1 has the sd exp(x / 2), where x is coordinate 0.
  using detail::LinkRow;
  std::vector<double> link(LinkRow::size);
  link[LinkRow::child] = 1;
  link[LinkRow::slopes] = -1;
  link[LinkRow::lowest] = -LinkRow::limit;
  link[LinkRow::highest] = LinkRow::limit;
  detail::LearnedMap map;
  map.prepend(link);
  const Matrix standard = normals(45, 2);
  const Eigen::ArrayXd x = standard.col(0);
  const Eigen::ArrayXd z = standard.col(1);
  Matrix positions(45, 2);
  Matrix gradients(45, 2);
  positions << x, z * (x / 2).exp();
  gradients << -x + (z * z - 1) / 2, -z * (-x / 2).exp();

  Vector log_jacobians = Vector::Zero(45);
  const detail::DeviceSample mapped = map.mapped({sent(positions), sent(gradients)}, &log_jacobians);
  EXPECT_TRUE(agree(mapped.positions.fetch(), standard));
  EXPECT_TRUE(agree(mapped.gradients.fetch(), -standard));
  EXPECT_TRUE(agree(log_jacobians, x / 2));
  EXPECT_TRUE(agree(map.mapped({sent(positions), {}}).positions.fetch(), standard));
}

TEST_P(Algebra, FindsAWideAndANarrowDirectionOfANormal) {
  constexpr int dimension = 300;
  const Vector wide = Vector::Ones(dimension).normalized();
  const Vector narrow =
      Vector::NullaryExpr(dimension, [](Eigen::Index k) { return k % 2 == 0 ? 1.0 : -1.0; }).normalized();
  const auto stretched = [&](Matrix rows, double sd) {
    rows += (sd - 1) * rows.lazyProduct(wide).eval().lazyProduct(wide.transpose()) +
            (1 / sd - 1) * rows.lazyProduct(narrow).eval().lazyProduct(narrow.transpose());
    return rows;
  };
  detail::Cloud cloud;
  for (int round = 0; round < 4; ++round) {
    const Matrix standard = normals(128, dimension);
    cloud.add({sent(stretched(standard, 4)), sent(stretched(-standard, 0.25))}, 4);
  }
  detail::Preconditioner metric(Vector::Ones(dimension));
  detail::Deviations whitened;
  ASSERT_TRUE(cloud.fit(metric, gpu(), true, &whitened));
  EXPECT_EQ(whitened.positions.gpu(), gpu());
  EXPECT_EQ(metric.rank(), 2);
  // The noise of the diagonal scales is all that is left, of a misfit of 0.09 in each coordinate.
  EXPECT_LT(misfit_of(whitened), 0.01);
  EXPECT_NEAR(metric.whiten(sent(wide.transpose())).fetch().norm(), 0.25, 0.01);
  EXPECT_NEAR(metric.whiten_gradients(sent(narrow.transpose())).fetch().norm(), 0.25, 0.01);
}

}  // namespace
}  // namespace mc::test
