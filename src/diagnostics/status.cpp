// What each status tells the user.
#include "diagnostics/status.hpp"

#include <fmt/core.h>

namespace mc::detail::status {

bool allows_errors(std::string_view word) {
  return word == ok || word == low_ess || word == chains_disagree || word == drifting;
}

std::string warning(std::string_view word, std::string_view subject) {
  if (word == not_finite) {
    return fmt::format("Some draws of {} are infinite, NaN or missing. Check how they were computed.",
                       subject);
  }
  if (word == too_few_draws) {
    return fmt::format(
        "There are too few draws to judge {}: a chain needs {} or more. Run the chains for longer.", subject,
        fewest_draws);
  }
  if (word == constant) {
    return fmt::format("Every draw of {} is the same. Check that the sampler moves.", subject);
  }
  if (word == constant_chains) {
    return fmt::format(
        "Each chain keeps one value of {}, and the chains differ. Check that the sampler updates it; a "
        "periodic chain that was thinned also looks like this.",
        subject);
  }
  if (word == stuck_chain) {
    return fmt::format(
        "A chain is stuck at one value of {}, while the others move. Try other starting values, a longer "
        "warm-up or a smaller step.",
        subject);
  }
  if (word == periodic) {
    return fmt::format(
        "The chains are periodic in {}: where they are depends on the count of iterations, so they never "
        "converge. Add a chance of staying put, or mix in another move.",
        subject);
  }
  if (word == separate_modes) {
    return fmt::format(
        "The chains keep to separate ranges of {}, so the weights of those modes are unknown. Try tempering, "
        "or order the parameters.",
        subject);
  }
  if (word == drifting) {
    return fmt::format(
        "The draws of {} drift: the two halves of the run differ. Try a longer warm-up and more draws.",
        subject);
  }
  if (word == chains_disagree) {
    return fmt::format(
        "The chains disagree about {}. Try a longer warm-up and more draws, or tempering if there may be "
        "several modes.",
        subject);
  }
  if (word == low_ess) {
    return fmt::format("The effective sample size of {} is under {}. Try more draws or chains.", subject,
                       enough_ess);
  }
  return {};
}

}  // namespace mc::detail::status
