// What each status tells the user.
#include "diagnostics/status.hpp"

#include <fmt/core.h>

#include <utility>

namespace mc::detail::status {
namespace {

/// {0} is the subject, {1} the fewest draws, and {2} the ESS that is enough.
constexpr std::pair<std::string_view, std::string_view> warning_texts[]{
    {not_finite, "Some draws of {0} are infinite, NaN or missing. Check how they were computed."},
    {too_few_draws,
     "There are too few draws to judge {0}: a chain needs {1} or more. Run the chains for longer."},
    {constant, "Every draw of {0} is the same. Check that the sampler moves."},
    {constant_chains,
     "Each chain keeps one value of {0}, and the chains differ. Check that the sampler updates it; a "
     "periodic chain that was thinned also looks like this."},
    {stuck_chain,
     "A chain is stuck at one value of {0}, while the others move. Try other starting values, a longer "
     "warm-up or a smaller step."},
    {periodic,
     "The chains are periodic in {0}: where they are depends on the count of iterations, so they never "
     "converge. Add a chance of staying put, or mix in another move."},
    {separate_modes,
     "The chains keep to separate ranges of {0}, so the weights of those modes are unknown. Try tempering, "
     "or order the parameters."},
    {drifting,
     "The draws of {0} drift: the two halves of the run differ. Try a longer warm-up and more draws."},
    {chains_disagree,
     "The chains disagree about {0}. Try a longer warm-up and more draws, or tempering if there may be "
     "several modes."},
    {low_ess, "The effective sample size of {0} is under {2}. Try more draws or chains."},
};

}  // namespace

bool allows_errors(std::string_view word) {
  return word == ok || word == low_ess || word == chains_disagree || word == drifting;
}

std::string warning(std::string_view word, std::string_view subject) {
  for (const auto& [fault, text] : warning_texts) {
    if (fault == word) return fmt::format(fmt::runtime(text), subject, fewest_draws, enough_ess);
  }
  return {};
}

}  // namespace mc::detail::status
