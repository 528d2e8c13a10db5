// Lets the long loops over a design report their progress, and be stopped.
#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <utility>

namespace mc::detail {

/// It counts work and not time, so a small job never reports.
class Pace {
 public:
  Pace() = default;
  /// `report` gets the fraction done, and may throw.
  explicit Pace(std::function<void(double)> report)
      : whole_(std::make_shared<Whole>(Whole{std::move(report), 0})) {}

  /// For the step that takes this one from one fraction to the other.
  Pace part(double from, double to) const {
    Pace step = *this;
    step.start_ += from * length_;
    step.length_ *= to - from;
    return step;
  }

  /// `done` of `all` items are done, and the last took about `work` operations.
  void operator()(std::size_t done, std::size_t all, std::size_t work) const {
    constexpr std::size_t work_between_reports = 30'000'000;
    if (!whole_) return;
    whole_->work += work;
    if (whole_->work < work_between_reports) return;
    whole_->work = 0;
    whole_->report(start_ + length_ * static_cast<double>(done) / static_cast<double>(all));
  }

 private:
  struct Whole {
    std::function<void(double)> report;
    std::size_t work = 0;
  };

  std::shared_ptr<Whole> whole_;
  double start_ = 0, length_ = 1;
};

}  // namespace mc::detail
