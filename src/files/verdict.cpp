// The verdict in words.
#include <fmt/core.h>

#include <cmath>
#include <string>

#include <manychain/fit.hpp>

#include "base/digits.hpp"
#include "base/terminal_text.hpp"

namespace mc {

std::string Fit::verdict() const {
  if (!converged()) {
    std::string text = "Not converged: do not trust these results.";
    for (const std::string& warning : run_.warnings) {
      text.append("\n").append(detail::wrapped("  - ", detail::printable(warning)));
    }
    return text;
  }

  // fmin and fmax pass over what is undefined, such as the ESS of a constant.
  double ess = Estimate::undefined;
  double nested = Estimate::undefined;
  double split = Estimate::undefined;
  for (const Estimate& row : summary_.rows) {
    ess = std::fmin(ess, row.ess_mean);
    nested = std::fmax(nested, row.rhat_nested);
    split = std::fmax(split, row.rhat);
  }
  std::string text = "Converged: ";
  if (!std::isnan(ess)) text += fmt::format("smallest ESS {}, ", detail::sample_size_text(ess));
  if (!std::isnan(nested)) {
    text += fmt::format("largest nested R-hat {}, ", detail::rhat_text(nested));
  } else if (!std::isnan(split)) {
    text += fmt::format("largest R-hat {}, ", detail::rhat_text(split));
  }
  return text + (run_.divergences == 0 ? "no divergences" : detail::counted(run_.divergences, "divergence")) +
         ".";
}

}  // namespace mc
