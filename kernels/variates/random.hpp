// Random variates for one chain, for proposals and full conditionals.
#pragma once

#include <manychain/kernels/stream.hpp>

namespace mc {

/// One chain's random numbers, for a proposal.
class Random {
 public:
  MC_INLINE explicit Random(const detail::Stream<double>& stream) : stream_(stream) {}

  /// On (0, 1).
  MC_INLINE double uniform() {
    if (left_ == 0) stream_.uniforms(values_), left_ = 4;
    const double value = values_[0];
    values_[0] = values_[1], values_[1] = values_[2], values_[2] = values_[3];
    --left_;
    return value;
  }
  /// A whole number from 0 to count - 1.
  MC_INLINE int below(int count) { return static_cast<int>(uniform() * count); }
  MC_INLINE double normal() {
    double first = uniform();
    double second = uniform();
    detail::make_normal(first, second);
    return first;
  }

 private:
  detail::Stream<double> stream_;
  double values_[4] = {};
  int left_ = 0;
};

}  // namespace mc
