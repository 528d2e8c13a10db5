// Each default is written as text and read back, so that the printed prior is exactly the one used.
#include "frontends/formula/priors.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include "frontends/formula/families.hpp"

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

/// The level and the spread of the response less the offset, on the scale of the linear predictor.
ColumnMoments link_moments(const Design& design, Family family) {
  if (has_identity_link(family)) {
    std::vector<double> rest(design.rows);
    std::transform(design.response.begin(), design.response.end(), design.offset.begin(), rest.begin(),
                   std::minus<>());
    const ColumnMoments moments = column_moments(rest);
    return {moments.mean, moments.sd > 0 ? moments.sd : 1};
  }
  // Half an event keeps the link finite where there are none.
  const auto total = [](const std::vector<double>& counts) {
    return std::max(std::accumulate(counts.begin(), counts.end(), 0.0), 0.5);
  };
  const double events = total(design.response);
  double level = std::log(events / static_cast<double>(design.rows));
  if (entry_of(family).link == FamilyEntry::logit) {
    level = std::log(events / total(design.failures));
  } else if (entry_of(family).link == FamilyEntry::probit) {
    level = probit_of(events / (events + total(design.failures)));
  }
  return {level - column_moments(design.offset).mean, 1};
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
      add(parameter, parameter == "nu" ? "gamma(2, 0.1)" : "student(3, 0, 10)");
    }
  }
  for (const Grouping& grouping : design.groupings)
    add("sd_" + grouping.name, fmt::format("student(3, 0, {:.3g})", prior_width * response.sd));
  return priors;
}

}  // namespace mc::detail
