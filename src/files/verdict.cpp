// The verdict in words.
#include <fmt/core.h>

#include <cmath>
#include <string>

#include <manychain/fit.hpp>

#include "base/digits.hpp"
#include "base/terminal_text.hpp"
#include "files/figures.hpp"

namespace mc {

std::string Fit::verdict() const {
  if (!converged()) {
    std::string text = "Not converged: do not trust these results.";
    for (const std::string& warning : run_.warnings)
      text.append("\n").append(detail::wrapped("  - ", detail::printable(warning)));
    return text;
  }

  const Estimate worst = detail::worst_figures(*this);
  std::string text = "Converged: ";
  if (!std::isnan(worst.ess_mean))
    text += fmt::format("smallest ESS {}, ", detail::sample_size_text(worst.ess_mean));
  if (!std::isnan(worst.rhat_nested)) {
    text += fmt::format("largest nested R-hat {}, ", detail::rhat_text(worst.rhat_nested));
  } else if (!std::isnan(worst.rhat)) {
    text += fmt::format("largest R-hat {}, ", detail::rhat_text(worst.rhat));
  }
  text += (run_.divergences == 0 ? "no divergences" : detail::counted(run_.divergences, "divergence")) + ".";
  // Nested R-hat has no fixed limit, so alone it would not explain the decision.
  if (run_.mixing) text += "\nThe chains differ at most " + detail::excess_text(*run_.mixing) + ".";
  return text;
}

}  // namespace mc
