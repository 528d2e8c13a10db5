// Numbers for people, with as many digits as their uncertainty supports.
#pragma once

#include <string>

namespace mc::detail {

/// `value`, down to the last of the first `digits` significant digits of `scale`. NaN is "NA".
std::string to_scale(double value, double scale, int digits);
/// An effective sample size, as a whole number.
std::string sample_size_text(double size);
std::string rhat_text(double rhat);

}  // namespace mc::detail
