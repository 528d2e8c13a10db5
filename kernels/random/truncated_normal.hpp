// The normal distribution on an interval, by rejection from whichever of a normal, a uniform and an
// exponential suits it (Robert 1995). Wherever the interval lies, two tries in five or more succeed.
#pragma once

#include <manychain/kernels/random/source.hpp>

namespace mc::detail::variates {

/// True with probability exp(-penalty).
template <class S>
MC_INLINE bool survives(S& source, double penalty) {
  const double value = source.deep_uniform();
  return value <= 1 - penalty || value <= math::exp(-penalty);
}

/// Where a standard normal lies in [start, start + width], as a share of the width.
template <class S>
MC_FN double share_of_interval(S& source, double start, double width) {
  const double to_peak = start < 0 ? 0.5 * start * start : 0;
  for (;;) {
    const double share = source.uniform();
    const double offset = share * width;
    if (survives(source, offset * (start + 0.5 * offset) + to_peak)) return share;
  }
}

/// How far a normal lies beyond a bound that is `start` >= 0 sds from its mean, up to `length`.
/// Measured from the bound, it keeps its digits however far out that is.
template <class S>
MC_FN double beyond_bound(S& source, double start, double sd, double length) {
  const double width = length / sd;
  const double lead = 2 / (start + math::sqrt(start * start + 4));
  const double rate = start + lead;
  if (width * rate < 1) return length * share_of_interval(source, start, width);
  for (;;) {
    const double offset = source.exponential() / rate;
    if (offset <= width && survives(source, 0.5 * (offset - lead) * (offset - lead))) return sd * offset;
  }
}

template <class S>
MC_FN double truncated_normal(S& source, double mean, double sd, double lower, double upper) {
  if (!(math::is_finite(mean) && is_positive(sd) && upper - lower >= 0)) return math::not_a_number;
  const double from = (lower - mean) / sd;
  const double to = (upper - mean) / sd;
  const double length = upper - lower;
  double value = 0;
  if (from >= 0 || to <= 0) {
    const double distance = beyond_bound(source, from >= 0 ? from : -to, sd, length);
    value = from >= 0 ? lower + distance : upper - distance;
  } else if (to - from < 2.5) {
    const double share = share_of_interval(source, from, to - from);
    value = (1 - share) * lower + share * upper;
  } else {
    do {
      value = source.normal();
    } while (value < from || value > to);
    value = mean + sd * value;
  }
  return clamp(value, lower, upper);
}

}  // namespace mc::detail::variates
