// Fisher scoring for the effects, in turn with Schall's estimates of the scales.
#include "frontends/regression/data_alone.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "frontends/formula/families.hpp"

namespace mc::detail {
namespace {

/// The normal's density over its distribution function.
double inverse_mills(double x) {
  if (x < -30) return -x;
  return std::exp(-x * x / 2) * std::numbers::sqrt2 * std::numbers::inv_sqrtpi /
         std::erfc(-x / std::numbers::sqrt2);
}

/// Each column that is constant within the groups takes one from them.
double freedom_between(const Design& design, const Grouping& grouping) {
  std::vector<std::size_t> member(grouping.levels.size());
  for (std::size_t row = 0; row < design.rows; ++row) member[grouping.level_of_row[row]] = row;
  auto degrees_of_freedom = static_cast<double>(member.size());
  for (std::size_t column = 0; column < design.columns.size(); ++column) {
    const std::vector<double> values = design.whole_column(column);
    std::size_t row = 0;
    while (row < design.rows && values[row] == values[member[grouping.level_of_row[row]]]) ++row;
    if (row == design.rows) --degrees_of_freedom;
  }
  return std::max(degrees_of_freedom, 0.0);
}

}  // namespace

/// The root of the likelihood ratio's statistic, for a normal sample's variance.
double DataAlone::Scale::distance(double other) const {
  const double ratio = 1 / (1 + reliability * (other * other / (value * value) - 1));
  return std::sqrt(std::max(0.0, degrees_of_freedom * (ratio - 1 - std::log(ratio))));
}

DataAlone::DataAlone(const Design& design, Family family, const Summary& posterior, const Pace& pace)
    : design_(design), family_(family), system_{design, pace, std::vector<double>(design.rows), {}} {
  const std::size_t columns = design.columns.size();
  const std::size_t first_sd = columns + entry_of(family).parameter_count();
  for (std::size_t index = 0; index < posterior.rows.size(); ++index) {
    if (index < columns || index >= first_sd + design.groupings.size())
      effects_.push_back(posterior.rows[index].mean);
  }
  system_.penalties.resize(effects_.size());
  if (has_identity_link(family)) sigma_ = {columns, posterior.rows[columns].mean};
  if (entry_of(family).has_heavy_tails()) nu_ = posterior.rows[columns + 1].mean;
  std::size_t first = columns;
  for (const Grouping& grouping : design.groupings) {
    const std::size_t parameter = first_sd + groupings_.size();
    // From above, since near 0 an sd hardly moves. Where the coefficients can tell all the groups apart, the
    // data alone have no use for their effects.
    const double degrees_of_freedom = freedom_between(design, grouping);
    const double sd =
        degrees_of_freedom > 0 ? std::max(posterior.rows[parameter].mean, sigma_.value) : 1e-4 * sigma_.value;
    groupings_.push_back({parameter, sd, degrees_of_freedom, 1, first, grouping.levels.size()});
    first += grouping.levels.size();
  }
}

/// The derivative of the row's log likelihood in its linear predictor, less the offset, and its information.
DataAlone::RowTerms DataAlone::row_terms(std::size_t row, double predictor) const {
  const double y = design_.response[row];
  const double eta = predictor + design_.offset[row];
  const double variance = sigma_.value * sigma_.value;
  const FamilyEntry& entry = entry_of(family_);
  switch (entry.link) {
    case FamilyEntry::identity:
      if (!entry.has_heavy_tails()) return {(y - eta) / variance, 1 / variance};
      return {(nu_ + 1) * (y - eta) / (nu_ * variance + (y - eta) * (y - eta)),
              (nu_ + 1) / (nu_ + 3) / variance};
    case FamilyEntry::logit:
    case FamilyEntry::probit: {
      const double up = entry.link == FamilyEntry::probit ? inverse_mills(eta) : 1 / (1 + std::exp(eta));
      const double down = entry.link == FamilyEntry::probit ? inverse_mills(-eta) : 1 / (1 + std::exp(-eta));
      return {y * up - design_.failures[row] * down, (y + design_.failures[row]) * up * down};
    }
    case FamilyEntry::log: break;
  }
  const double mean = std::exp(eta);
  return {(y - mean) / (1 + overdispersion_ * mean), mean / (1 + overdispersion_ * mean)};
}

/// It leaves the system as it is there.
std::vector<double> DataAlone::gradient_at(const std::vector<double>& effects) {
  std::vector<double> derivatives = system_.spread(effects);
  for (std::size_t row = 0; row < design_.rows; ++row) {
    const RowTerms terms = row_terms(row, derivatives[row]);
    derivatives[row] = terms.derivative;
    system_.weights[row] = terms.weight;
  }
  std::vector<double> gradient = system_.gather(derivatives);
  for (const Scale& sd : groupings_) {
    for (std::size_t k = sd.first; k < sd.first + sd.count; ++k) {
      system_.penalties[k] = 1 / (sd.value * sd.value);
      gradient[k] -= system_.penalties[k] * effects[k];
    }
  }
  return gradient;
}

/// Returns how far the peak was, in standard errors; NaN if no step would do.
double DataAlone::step_effects() {
  const std::vector<double> gradient = gradient_at(effects_);
  const std::vector<double> step = system_.solve(gradient).effects;
  const double rise = sum_of_products(gradient, step);
  if (rise < 1e-6) return 0;
  std::vector<double> moved(effects_.size());
  for (int halvings = 0; halvings < 60 && std::isfinite(rise); ++halvings) {
    for (std::size_t k = 0; k < moved.size(); ++k) moved[k] = effects_[k] + std::ldexp(step[k], -halvings);
    if (sum_of_products(gradient_at(moved), step) > -0.1 * rise) {
      effects_ = moved;
      return std::sqrt(rise);
    }
  }
  return Estimate::undefined;
}

double DataAlone::residual_variance(const std::vector<double>& predictors) const {
  double squares = 0;
  for (std::size_t row = 0; row < design_.rows; ++row) {
    const double residual = design_.response[row] - design_.offset[row] - predictors[row];
    squares += residual * row_terms(row, predictors[row]).derivative;
  }
  return sigma_.value * sigma_.value * squares / sigma_.degrees_of_freedom;
}

/// By moments, from a count's variance of mean + overdispersion * mean^2.
void DataAlone::step_overdispersion(const std::vector<double>& predictors) {
  const double unbiased = static_cast<double>(design_.rows) / sigma_.degrees_of_freedom;
  double excess = 0;
  double information = 0;
  for (std::size_t row = 0; row < design_.rows; ++row) {
    const RowTerms terms = row_terms(row, predictors[row]);
    excess += unbiased * terms.derivative * terms.derivative - terms.weight;
    information += terms.weight * terms.weight;
  }
  overdispersion_ = std::max(0.0, overdispersion_ + excess / information);
}

/// Returns how far they moved, in standard errors.
double DataAlone::step_scales() {
  double moved = 0;
  const auto set = [&](Scale& scale, double variance) {
    const double value = std::max(std::sqrt(variance), scale.value / 100);
    moved += scale.distance(value);
    scale.value = value;
  };
  const std::vector<double> diagonal = system_.diagonal();
  sigma_.degrees_of_freedom = static_cast<double>(design_.rows) - static_cast<double>(design_.columns.size());
  for (Scale& sd : groupings_) {
    if (sd.degrees_of_freedom == 0) continue;
    double squares = 0;
    sd.reliability = 0;
    for (std::size_t k = sd.first; k < sd.first + sd.count; ++k) {
      squares += effects_[k] * effects_[k];
      sd.reliability += (1 - system_.penalties[k] / diagonal[k]) / static_cast<double>(sd.count);
    }
    sigma_.degrees_of_freedom -= sd.reliability * sd.degrees_of_freedom;
    if (sd.reliability > 1e-8) set(sd, squares / (sd.reliability * sd.degrees_of_freedom));
  }
  if (entry_of(family_).parameter_count() == 0) return moved;
  if (sigma_.degrees_of_freedom < 1) return Estimate::undefined;
  const std::vector<double> predictors = system_.spread(effects_);
  if (has_identity_link(family_)) {
    set(sigma_, residual_variance(predictors));
    return moved;
  }
  const double before = overdispersion_;
  step_overdispersion(predictors);
  return moved + std::abs(overdispersion_ - before) / (overdispersion_ + 1e-6);
}

bool DataAlone::climb() {
  for (int round = 0; round < 100; ++round) {
    double moved = step_effects();
    moved += step_scales();
    if (std::isnan(moved)) break;
    if (moved < 0.03) {
      gradient_at(effects_);
      return true;
    }
  }
  return false;
}

const DataAlone::Scale* DataAlone::scale_of(std::size_t parameter) const {
  if (has_identity_link(family_) && parameter == sigma_.parameter) return &sigma_;
  const auto found = std::ranges::find_if(
      groupings_, [&](const Scale& sd) { return sd.parameter == parameter && sd.degrees_of_freedom > 0; });
  return found == groupings_.end() ? nullptr : &*found;
}

std::optional<double> DataAlone::estimate(std::size_t parameter) const {
  if (parameter < design_.columns.size()) return effects_[parameter];
  const Scale* const scale = scale_of(parameter);
  return scale == nullptr ? std::nullopt : std::optional(scale->value);
}

double DataAlone::distance(std::size_t parameter, double value) const {
  if (const Scale* const scale = scale_of(parameter)) return scale->distance(value);
  std::vector<double> unit(design_.columns.size());
  unit[parameter] = 1;
  return distance_along(std::move(unit), value - effects_[parameter]);
}

double DataAlone::distance_along(std::vector<double> weights, double gap) const {
  weights.resize(effects_.size());
  const auto [covariances, is_exact] = system_.solve(weights);
  const double variance = sum_of_products(weights, covariances);
  if (!is_exact || !(variance > 0)) return 0;
  // The variance has a share from each estimated scale, so this is a t with Satterthwaite's freedom.
  double rest = 1;
  double doubt = 1e-12;
  for (const Scale& sd : groupings_) {
    const auto own = std::span(covariances).subspan(sd.first, sd.count);
    const double share = sum_of_products(own, own) / (sd.value * sd.value * variance);
    rest -= share;
    doubt += share * share / std::max(sd.degrees_of_freedom, 1.0);
  }
  if (entry_of(family_).parameter_count() > 0) doubt += rest * rest / sigma_.degrees_of_freedom;
  // Wallace's approximation of a t by a z.
  return std::sqrt(std::log1p(doubt * gap * gap / variance) / doubt);
}

}  // namespace mc::detail
