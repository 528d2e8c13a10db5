// The pilots' last rounds on one rung: the draws that a map is fitted to, and how fast they moved.
#pragma once

#include <deque>

#include "adapt/cloud.hpp"
#include "adapt/learned_map.hpp"

namespace mc::detail {

class Survey {
 public:
  static constexpr std::size_t rounds = 6;

  /// The draws are in the model's coordinates. `before` and `after` have every pilot about one iteration, in
  /// the coordinates that it moves in.
  void add(DeviceSample draws, DeviceMatrix before, DeviceMatrix after, double evaluations) {
    cloud_.add(std::move(draws), Cloud::affordable(rounds, after.size()));
    Matrix& pace = paces_.emplace_back(after.cols(), 3);
    before.add(after, -1);
    pace.col(jumps) = before.column_squares();
    pace.col(spreads) = centered(std::move(after)).column_squares();
    pace.col(cost).setConstant(evaluations);
    if (paces_.size() > rounds) paces_.pop_front();
  }

  bool is_full() const { return paces_.size() == rounds; }
  Sample draws() const { return {cloud_.positions(), cloud_.gradients()}; }

  void forget_draws() { cloud_ = {}; }

  /// The slowest coordinate's effective draws for each evaluation, as its first autocorrelation gives them.
  double efficiency() const {
    if (paces_.empty()) return 0;
    Matrix total = Matrix::Zero(paces_.front().rows(), 3);
    for (const Matrix& pace : paces_) total += pace;
    const double correlation =
        1 - (total.col(jumps).array() / total.col(spreads).array()).minCoeff<Eigen::PropagateNaN>() / 2;
    const double share = std::min((1 - correlation) / (1 + correlation), 1.0);
    return std::isfinite(share) ? share * static_cast<double>(paces_.size()) / total(0, cost) : 0;
  }

  void persist(Archive& archive) { archive("cloud", cloud_)("paces", paces_); }

 private:
  enum Column { jumps, spreads, cost };

  Cloud cloud_;
  std::deque<Matrix> paces_;
};

}  // namespace mc::detail
