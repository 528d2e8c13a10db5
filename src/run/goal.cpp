// Measures a run against its goal, and says by how much it was missed.
#include "run/goal.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/messages.hpp"

namespace mc::detail {
namespace {

/// Few chains take their errors from 64 batch means, which are too alike until each has an ESS of 25.
constexpr double least_ess_of_batches = 1600;

struct LargestError {
  std::size_t variable = 0;
  double mcse = 0;
};

/// An error that is not known yet counts as infinite.
LargestError largest_error(const Verdict& verdict) {
  LargestError largest;
  for (std::size_t index = 0; index < verdict.variables.size(); ++index) {
    if (verdict.variables[index].is_constant) continue;
    const double mcse = verdict.variables[index].estimate.mcse_mean;
    if (std::isnan(mcse)) return {index, HUGE_VAL};
    if (mcse > largest.mcse) largest = {index, mcse};
  }
  return largest;
}

}  // namespace

void Goal::require_unpassed(std::int64_t made) const {
  if (draws && *draws < made) refuse("the run has {0} draws a chain already. Use --draws {0} or more.", made);
}

double Goal::ess(double chains) const {
  if (!is_asked()) return default_ess;
  return std::max(ess_.value_or(0), chains < enough_superchains ? least_ess_of_batches : least_ess);
}

double Goal::sufficiency(const Verdict& verdict) const {
  const double share = verdict.smallest_ess / ess(verdict.chains);
  return mcse_ ? std::min(share, std::pow(*mcse_ / largest_error(verdict).mcse, 2)) : share;
}

void Goal::report(End end, std::int64_t made, const Verdict& verdict, Run& record,
                  const std::vector<std::string>& names) const {
  record.until_ess = ess_;
  record.until_mcse = mcse_;
  record.max_seconds = seconds;
  const std::string time_limit = fmt::format("--max-seconds {:g}", seconds.value_or(0));
  if (end == End::time_in_warmup) {
    record.warnings.insert(
        record.warnings.begin(),
        fmt::format("{} ran out during warm-up, so the results are one draw of each chain as it then stood. "
                    "Allow more time, or use fewer --chains or a shorter --warmup.",
                    time_limit));
    return;
  }
  const std::string ending = end == End::time    ? "The run reached " + time_limit
                             : end == End::draws ? fmt::format("The run reached --draws {}", made)
                                                 : "The run ended";
  if (is_length()) {
    if (made == draws) return;
    add_to(record.notices, "{} with {} draws a chain, short of --draws {}. Allow more time.", ending, made,
           draws.value_or(0));
    return;
  }

  const char* const way_out = end == End::time    ? "Allow more time."
                              : end == End::draws ? "Allow more --draws."
                              : is_asked()        ? "Set --draws or --max-seconds to let it go on."
                                                  : "Set --draws for more.";
  const auto missed = [&](const std::string& found, const char* option, double asked, double share) {
    const double needed = std::ceil(static_cast<double>(made) / share);
    // From a smaller ESS, a forecast would be a guess.
    const bool is_known = verdict.smallest_ess >= least_ess && std::isfinite(needed);
    add_to(record.warnings, "{} with {}, short of {} {:g}{}. {}", ending, found, option, asked,
           is_known ? fmt::format(", which needs about {:.3g} draws a chain", needed) : "", way_out);
  };
  const std::string ess_found = fmt::format("a smallest ESS of {:.0f}", std::floor(verdict.smallest_ess));
  if (ess_ && verdict.smallest_ess < *ess_)
    missed(ess_found, "--until-ess", *ess_, verdict.smallest_ess / *ess_);
  if (const LargestError error = largest_error(verdict); mcse_ && error.mcse > *mcse_) {
    missed(fmt::format("a standard error of {:.3g} for {}", error.mcse, names[error.variable]),
           "--until-mcse", *mcse_, std::pow(*mcse_ / error.mcse, 2));
  }
  if (!is_asked() && verdict.smallest_ess < default_ess &&
      (verdict.smallest_ess >= least_ess || end == End::time)) {
    add_to(record.notices, "{} with {}, short of {:.0f}. {}", ending, ess_found, default_ess, way_out);
  }
  if (ess_ && *ess_ < ess(verdict.chains) && end == End::goal) {
    add_to(record.notices,
           "The run went on past --until-ess {:g}, since its standard errors need an ESS of {:.0f}.", *ess_,
           ess(verdict.chains));
  }
  if (verdict.findings.warnings.empty() && verdict.findings.sufficiency < 1)
    add_to(record.notices, "{} before its estimate was as precise as usual. {}", ending, way_out);
}

}  // namespace mc::detail
