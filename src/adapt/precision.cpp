// Settles the precision to sample in, and says what it cannot hold.
#include <fmt/core.h>

#include "adapt/precision.hpp"
#include "base/messages.hpp"

namespace mc::detail {
namespace {

/// An error with this sd can move a mean by as many sds: the standard error at an ESS of 10,000.
constexpr double tolerable_noise = 0.01;

void tell_of(const std::optional<Overrun>& overrun, bool is_single, Warmed& warmed) {
  if (!overrun) return;
  const std::string fact = fmt::format("'{}' has mass nearer to its bound than {} precision can hold",
                                       overrun->parameter, is_single ? "single" : "double");
  if (overrun->is_cut_off) {
    add_to(warmed.warnings, "{}, and its density is not finite there, so that mass is left out. {}", fact,
           is_single ? "Use --precision auto or double."
                     : "Declare its logarithm or its logit as the parameter.");
  } else {
    warmed.notices.push_back(fact + ". That mass is sampled, but its draws are written as the bound itself.");
  }
}

void try_single(Pilots& pilots, Precision asked, Warmed& warmed) {
  const std::optional<Overrun> overrun = find_overrun(pilots, Precision::float32);
  const Rounding rounding = use_single_within(overrun ? -1 : tolerable_noise, pilots, asked);
  warmed.rounding_noise = rounding.noise;
  if (pilots.sampler().precision() == Precision::float64) {
    warmed.notices.push_back(
        "Running in double precision: " +
        (overrun ? fmt::format("single would round '{}' onto its bound.", overrun->parameter)
         : rounding.is_mostly_lost
             ? fmt::format("single would round '{}' to 0.", rounding.underflowing)
             : fmt::format("the rounding noise of single would be {:.2g}.", rounding.noise)));
    return;
  }
  tell_of(overrun, true, warmed);
  if (!(rounding.noise <= tolerable_noise)) {
    add_to(warmed.warnings,
           "Single precision is too coarse for this posterior: its rounding noise is {:.2g}, where "
           "{} is the most that does no harm. Use --precision auto or double.",
           rounding.noise, tolerable_noise);
  }
  if (!rounding.underflowing.empty()) {
    add_to(warmed.notices,
           "Single precision writes values of '{}' below 1e-38 as 0. To see them, report its logarithm.",
           rounding.underflowing);
  }
}

}  // namespace

void choose_precision(Pilots& pilots, Precision asked, Warmed& warmed) {
  if (asked != Precision::float64) try_single(pilots, asked, warmed);
  if (pilots.sampler().precision() == Precision::float64)
    tell_of(find_overrun(pilots, Precision::float64), false, warmed);
}

}  // namespace mc::detail
