// From a right conditional, a Metropolis step changes no mean. The steps here are along one coordinate, and
// the means are of its place, its spread and the log density.
#include "frontends/cpp/sampler.hpp"

#include <algorithm>
#include <array>

#include <manychain/kernels/random/random.hpp>

namespace mc::detail {
namespace {

constexpr int test_batches = 40;
/// Draws that are evaluated in one launch.
constexpr int draws_at_once = 75;

class DrawTest {
 public:
  DrawTest(const ClaimedConditional& claim, Point point)
      : claim_(claim), point_(std::move(point)), means_(claim.coordinates.size()), sds_(means_) {
    for (int done = 1; done <= draws_at_once; ++done) {
      point_ = claim_.draw(point_, number_++);
      for (std::size_t k = 0; k < means_.size(); ++k) {
        const double deviation = point_[claim_.coordinates[k]] - means_[k];
        means_[k] += deviation / done;
        sds_[k] += deviation * (point_[claim_.coordinates[k]] - means_[k]);
      }
    }
    for (double& squares : sds_) squares = std::sqrt(squares / draws_at_once);
  }

  /// The largest of the three means, in its standard errors.
  double errors(int launches_a_batch) {
    std::array<Changes, test_batches> batches{};
    for (Changes& batch : batches) {
      for (int done = 0; done < launches_a_batch; ++done) add_changes(batch);
    }
    double largest = 0;
    for (std::size_t test = 0; test < Changes().size(); ++test) {
      double mean = 0;
      double squares = 0;
      for (const Changes& batch : batches) mean += batch[test] / test_batches;
      for (const Changes& batch : batches) squares += (batch[test] - mean) * (batch[test] - mean);
      if (squares > 0)
        largest = std::max(largest, std::abs(mean) / std::sqrt(squares / (test_batches - 1) / test_batches));
    }
    return largest;
  }

 private:
  using Changes = std::array<double, 3>;

  void add_changes(Changes& sums) {
    std::vector<Point> points;
    std::vector<std::size_t> chosen;
    for (int done = 0; done < draws_at_once; ++done) {
      point_ = claim_.draw(point_, number_++);
      const std::size_t k = chosen.emplace_back(random_.below(static_cast<int>(means_.size())));
      const int coordinate = claim_.coordinates[k];
      const double step = random_.normal();
      points.insert(points.end(), 2, point_);
      points.back()[coordinate] +=
          claim_.is_discrete(coordinate) ? std::copysign(1.0, step) : 1.5 * sds_[k] * step;
    }
    const std::vector<double> levels = claim_.log_densities(points);
    for (std::size_t index = 0; index < chosen.size(); ++index) {
      const std::size_t k = chosen[index];
      const double gain = levels[2 * index + 1] - levels[2 * index];
      if (!(sds_[k] > 0) || !(gain > -HUGE_VAL)) continue;
      // Bounded, so that heavy tails leave the sums normal.
      const auto place = [&](const Point& point) {
        return std::tanh((point[claim_.coordinates[k]] - means_[k]) / (2 * sds_[k]));
      };
      const double from = place(points[2 * index]);
      const double to = place(points[2 * index + 1]);
      const Changes changes{to - from, to * to - from * from, std::tanh(gain)};
      for (std::size_t test = 0; test < sums.size(); ++test)
        sums[test] += std::exp(std::min(gain, 0.0)) * changes[test];
    }
  }

  const ClaimedConditional& claim_;
  Point point_, means_, sds_;
  std::int64_t number_ = 0;
  Random random_{Stream<double>(0, 1, 0)};
};

}  // namespace

/// A short test raises a doubt, and a long one with new numbers settles it. The errors follow Student's t
/// with 39 degrees of freedom, so a right draw is refused less than once in 10^8 runs.
double errors_of_wrong_draws(const ClaimedConditional& claim, const Point& point) {
  DrawTest test(claim, point);
  if (test.errors(1) < 2.5) return 0;
  const double errors = test.errors(10);
  return errors < 7 ? 0 : errors;
}

}  // namespace mc::detail
