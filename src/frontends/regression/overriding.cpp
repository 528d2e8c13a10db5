// The posterior alone cannot show it: where a prior has won, sigma or a group's sd takes up the misfit, and
// the parameter looks as if the data said nothing of it.
#include "frontends/regression/overriding.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/messages.hpp"
#include "frontends/formula/families.hpp"
#include "frontends/regression/data_alone.hpp"

namespace mc::detail {
namespace {

/// Up to a constant.
double log_density_of(const Prior& prior, double value) {
  const double z = (value - prior.location) / prior.scale;
  switch (prior.kind) {
    case Prior::Kind::normal: return -z * z / 2;
    case Prior::Kind::student: return -(prior.shape + 1) / 2 * std::log1p(z * z / prior.shape);
    case Prior::Kind::gamma: return (prior.shape - 1) * std::log(z) - z;
    default: return 0;
  }
}

struct Suspect {
  std::size_t parameter = 0;
  double alone = 0, mean = 0;
  double preference = 0;  ///< the log of the prior's odds on the mean against the data's value
};

std::string overriding_notice(const Design& design, const Prior& prior, const Suspect& suspect) {
  const bool is_intercept = design.has_intercept && suspect.parameter == 0;
  std::string_view hint;
  if (prior.is_default) {
    hint =
        " That default is scaled to the data's spread, so look for wild values, or nearly collinear columns.";
  } else if (is_intercept) {
    hint = " A prior with no name covers the intercept too, and --prior 'slopes=SPEC' does not.";
  }
  // Enough digits to tell the two apart.
  const double ratio = std::abs(suspect.alone / (suspect.alone - suspect.mean));
  const int digits = 3 + static_cast<int>(std::clamp(std::log10(ratio), 0.0, 14.0));
  return fmt::format(
      "The prior of '{}', {}, overrides the data: they alone put it near {:.{}g}, and the posterior mean is "
      "{:.{}g}.{} Unless that is meant, widen it with --prior '{}=SPEC'.",
      prior.parameter, prior.text, suspect.alone, digits, suspect.mean, digits, hint, prior.parameter);
}

/// Correlated predictors hide the conflict from each coefficient, whose own error is wide. It then lies along
/// the priors' pull. The data choose that direction, so its distance is held to the tail of a chi-square.
std::vector<std::string> notice_of_joint_pull(const DataAlone& data, std::span<const Prior> priors,
                                              const Summary& posterior, double bound, double slack) {
  std::vector<double> pulls;
  std::vector<std::pair<double, std::string>> shares;
  double preference = 0;
  double at_mean = 0;
  double at_estimate = 0;
  for (const Prior& prior : priors) {
    const Estimate& row = posterior.rows[pulls.size()];
    const double alone = data.estimate(pulls.size()).value_or(row.mean);
    const double pull = pulls.emplace_back(
        (log_density_of(prior, row.mean + row.sd) - log_density_of(prior, row.mean - row.sd)) / (2 * row.sd));
    preference += log_density_of(prior, row.mean) - log_density_of(prior, alone);
    at_mean += pull * row.mean;
    at_estimate += pull * alone;
    shares.emplace_back(pull * (row.mean - alone), "'" + prior.parameter + "'");
  }
  const double gap = at_mean - at_estimate;
  const auto count = static_cast<double>(priors.size());
  const double limit = std::sqrt(count + 2 * std::sqrt(count * bound) + 2 * bound);  // Laurent and Massart's
  if (!(preference > bound && gap > slack * std::max(std::abs(at_mean), std::abs(at_estimate)) &&
        data.distance_along(std::move(pulls), gap) > limit))
    return {};
  std::ranges::sort(shares, std::greater());
  std::vector<std::string> names;
  for (const auto& [share, name] : shares) {
    if (names.size() < 5 && share >= shares.front().first / 10) names.push_back(name);
  }
  return {
      fmt::format("The coefficients' priors together override the data, above all those of {}. Unless that "
                  "is meant, widen them with --prior.",
                  fmt::join(names, ", "))};
}

}  // namespace

bool may_override(const std::vector<Prior>& priors, const Summary& posterior) {
  for (std::size_t index = 0; index < priors.size(); ++index) {
    const Estimate& row = posterior.rows[index];
    for (const double value : {row.mean - row.sd, row.mean + row.sd}) {
      if (std::abs(log_density_of(priors[index], value) - log_density_of(priors[index], row.mean)) > 0.2)
        return true;
    }
  }
  return false;
}

std::vector<std::string> notices_of_overriding(const Design& design, Family family,
                                               const std::vector<Prior>& priors, const Summary& posterior,
                                               const Pace& pace) {
  constexpr std::size_t most_examined = 20;
  constexpr std::size_t most_described = 3;
  DataAlone data(design, family, posterior, pace);
  if (!data.climb()) return {};
  // Half the square of a z that chance gives to any of the parameters in under one fit of 500.
  const double bound = std::log(200.0 * static_cast<double>(priors.size()));
  // Where groups have few counts, the quasi-likelihood may be off by a good part of an estimate.
  const double slack = design.groupings.empty() || has_identity_link(family) ? 0 : 0.5;

  std::vector<Suspect> suspects;
  for (std::size_t index = 0; index < priors.size(); ++index) {
    const std::optional<double> alone = data.estimate(index);
    if (!alone) continue;
    const double mean = posterior.rows[index].mean;
    const double preference = log_density_of(priors[index], mean) - log_density_of(priors[index], *alone);
    if (preference > bound && std::abs(mean - *alone) > slack * std::max(std::abs(mean), std::abs(*alone)))
      suspects.push_back({index, *alone, mean, preference});
  }
  std::ranges::stable_sort(suspects, std::greater(), &Suspect::preference);
  suspects.resize(std::min(suspects.size(), most_examined));

  std::vector<std::string> notices;
  std::vector<std::string> others;
  for (const Suspect& suspect : suspects) {
    if (!(data.distance(suspect.parameter, suspect.mean) > std::sqrt(2 * bound))) continue;
    const Prior& prior = priors[suspect.parameter];
    if (notices.size() < most_described) {
      notices.push_back(overriding_notice(design, prior, suspect));
    } else {
      others.push_back("'" + prior.parameter + "'");
    }
  }
  if (!others.empty())
    add_to(notices, "Other priors override the data too, such as those of {}.", fmt::join(others, ", "));
  if (!notices.empty()) return notices;
  return notice_of_joint_pull(data, std::span(priors).first(design.columns.size()), posterior, bound, slack);
}

}  // namespace mc::detail
