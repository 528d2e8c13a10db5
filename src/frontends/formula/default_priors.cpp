// Each default is written as text and read back, so that the printed prior is exactly the one used.
#include "frontends/formula/priors.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include "frontends/formula/families.hpp"
#include "frontends/formula/names.hpp"

namespace mc::detail {
namespace {

constexpr double prior_width = 2.5;

double probit_of(double probability) {
  double low = -40;
  double high = 40;
  for (int step = 0; step < 60; ++step) {
    const double middle = (low + high) / 2;
    (std::erfc(-middle / std::numbers::sqrt2) / 2 < probability ? low : high) = middle;
  }
  return low;
}

/// To the decimal place of the scale's third digit.
std::string rounded_location(double location, double scale) {
  const double digits = std::floor(std::log10(std::abs(location))) - std::floor(std::log10(scale)) + 3;
  return digits < 1 ? "0" : fmt::format("{:.{}g}", location, static_cast<int>(std::min(digits, 17.0)));
}

/// `level_scale` is how far from 0 the model's constant may have to be.
double slope_scale(ColumnMoments column, double response_sd, double level_scale) {
  const double size = std::hypot(column.mean, column.sd);
  if (size == 0) return prior_width * response_sd;
  return std::hypot(prior_width * response_sd / (column.sd > 0 ? column.sd : size), level_scale / size);
}

}  // namespace

ColumnMoments link_moments(const Design& design, Family family) {
  const FamilyEntry& entry = entry_of(family);
  if (entry.has_categories()) return {0, 1};
  if (has_identity_link(family) || entry.is_normal_in_logs()) {
    std::vector<double> rest(design.rows);
    std::ranges::transform(design.response, design.offset, rest.begin(), [&](double y, double offset) {
      return (entry.link == FamilyEntry::identity ? y : std::log(y)) - offset;
    });
    const ColumnMoments moments = column_moments(rest);
    return {moments.mean, moments.sd > 0 ? moments.sd : 1};
  }
  // Half an event keeps the link finite where there are none.
  const auto total = [](const std::vector<double>& counts) {
    return std::max(std::accumulate(counts.begin(), counts.end(), 0.0), 0.5);
  };
  const double events = total(design.response);
  double level = std::log(events / static_cast<double>(design.rows));
  if (entry.response == FamilyEntry::positive || entry.response == FamilyEntry::share) {
    const double mean = column_moments(design.response).mean;
    level = std::log(entry.response == FamilyEntry::share ? mean / (1 - mean) : mean);
  } else if (entry.link == FamilyEntry::logit) {
    level = std::log(events / total(design.failures));
  } else if (entry.link == FamilyEntry::probit) {
    level = probit_of(events / (events + total(design.failures)));
  }
  return {level - column_moments(design.offset).mean, 1};
}

std::vector<Prior> default_priors(const Design& design, Family family, const Pace& pace) {
  std::vector<Prior> priors;
  const auto add = [&](const std::string& parameter, const std::string& spec) {
    priors.push_back(parse_prior(spec));
    priors.back().parameter = parameter;
    priors.back().is_default = true;
  };
  const ColumnMoments response = link_moments(design, family);
  std::vector<ColumnMoments> columns;
  // The slopes' uncertainty, carried from the middle of the data to where every predictor is 0.
  double reach = 1;
  for (std::size_t index = 0; index < design.names.size(); ++index) {
    const ColumnMoments& column = columns.emplace_back(column_moments(design.whole_column(index)));
    reach = column.sd > 0 ? std::hypot(reach, column.mean / column.sd) : reach;
    pace(index + 1, design.names.size(), design.rows);
  }
  const double intercept_scale = prior_width * response.sd * reach;
  const double level_scale =
      design.has_intercept ? 0 : std::hypot(intercept_scale, prior_width * response.mean);
  for (std::size_t index = 0; index < columns.size(); ++index) {
    if (index == 0 && design.has_intercept) {
      add(design.names[0], fmt::format("normal({}, {:.3g})", rounded_location(response.mean, intercept_scale),
                                       intercept_scale));
    } else {
      add(design.names[index],
          fmt::format("normal(0, {:.3g})", slope_scale(columns[index], response.sd, level_scale)));
    }
  }
  for (const std::string& parameter : entry_of(family).parameter_names()) {
    if (parameter == "sigma") {
      add(parameter, fmt::format("exponential({:.3g})", 1 / response.sd));
    } else {
      add(parameter, parameter == "nu"    ? "gamma(2, 0.1)"
                     : parameter == "zi"  ? "beta(1, 1)"
                     : parameter == "phi" ? "student(3, 0, 100)"
                                          : "student(3, 0, 10)");
    }
  }
  const auto add_sd = [&](const std::string& parameter, double scale) {
    add(parameter, fmt::format("student(3, 0, {:.3g})", scale));
  };
  for (const Grouping& grouping : design.groupings) {
    // A slope's uncertainty is carried to where its predictor is 0, as the intercept's is.
    double own_reach = 1;
    std::vector<double> scales;
    for (const std::vector<double>& column : grouping.columns) {
      const ColumnMoments moments = column_moments(column);
      own_reach = moments.sd > 0 ? std::hypot(own_reach, moments.mean / moments.sd) : own_reach;
      scales.push_back(slope_scale(moments, response.sd, 0));
    }
    if (grouping.has_intercept) scales.insert(scales.begin(), prior_width * response.sd * own_reach);
    for (std::size_t k = 0; k < scales.size(); ++k) add_sd(sd_name(grouping, k), scales[k]);
    if (grouping.is_correlated) add(correlation_name(grouping), "lkj(1)");
  }
  for (const Smooth& smooth : design.smooths) add_sd(sd_name(smooth), prior_width * response.sd);
  return priors;
}

}  // namespace mc::detail
