// A regression's priors as statements of Stan, with all their constants.
#pragma once

#include <fmt/format.h>

#include <cmath>

#include "frontends/formula/priors.hpp"

namespace mc::detail {

/// A whole number may be too large for Stan's int.
inline std::string real_in_stan(double value) {
  const std::string text = fmt::to_string(value);
  return std::abs(value) < 1e9 || text.find_first_of(".e") != std::string::npos ? text : text + ".0";
}

/// The location and the scale are given as text, so that they may be vectors.
inline std::string distribution_in_stan(const Prior& prior, const std::string& location,
                                        const std::string& scale) {
  switch (prior.kind) {
    case Prior::Kind::normal: return fmt::format("normal({}, {})", location, scale);
    case Prior::Kind::student:
      return fmt::format("student_t({}, {}, {})", real_in_stan(prior.shape), location, scale);
    case Prior::Kind::gamma:
      if (prior.shape == 1) return "exponential(" + real_in_stan(1 / prior.scale) + ")";

      return fmt::format("gamma({}, {})", real_in_stan(prior.shape), real_in_stan(1 / prior.scale));
    case Prior::Kind::beta: return fmt::format("beta({}, {})", real_in_stan(prior.shape), scale);
    case Prior::Kind::lkj: return fmt::format("lkj_corr_cholesky({})", real_in_stan(prior.shape));
    default: return "";
  }
}

inline std::string prior_in_stan(const std::string& variate, const Prior& prior, bool is_positive) {
  if (prior.kind == Prior::Kind::flat) return fmt::format("// {} is flat.", variate);
  const bool is_cut =
      is_positive && (prior.kind == Prior::Kind::normal || prior.kind == Prior::Kind::student);
  return fmt::format("{} ~ {}{};", variate,
                     distribution_in_stan(prior, real_in_stan(prior.location), real_in_stan(prior.scale)),
                     is_cut ? " T[0, ]" : "");
}

}  // namespace mc::detail
