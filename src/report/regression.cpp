// A regression's coefficients, and what each predictor does to the expected response.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "predictive/effects.hpp"
#include "predictive/observed.hpp"
#include "report/html.hpp"
#include "report/plot.hpp"
#include "report/sections.hpp"

namespace mc::detail::report {
namespace {

constexpr std::size_t most_curves = 6;

Observed all_kept_rows(const Fit& fit, std::size_t most_rows) {
  return observed_in(
      fit, [&](std::size_t /*rows*/) { return ChosenDraws::spread(fit.draws(), 1); }, {}, most_rows);
}

/// `responses` are of the kept rows at even steps, or none.
std::string effect_figure(const Effect& effect, const std::vector<double>& responses,
                          const std::string& height) {
  const bool has_levels = !effect.levels.empty();
  const std::size_t curves = std::min(effect.expected.size(), most_curves);
  Range heights;
  for (const Intervals& bands : effect.expected) heights.cover(bands.quantiles[0]).cover(bands.quantiles[4]);
  Frame frame = wide_frame;
  frame.labels_x = !has_levels;
  Plot plot(has_levels ? Axis({-0.6, effect.points.back() + 0.6})
                       : Axis(Range().cover(effect.points), Scale::linear, 0.02),
            Axis(heights.cover(responses), Scale::linear, 0.04), frame);
  std::vector<double> places;
  for (std::size_t row = 0; row < responses.size(); ++row) {
    const double jitter =
        has_levels ? 0.4 * (std::fmod(static_cast<double>(row) * std::numbers::phi, 1.0) - 0.5) : 0;
    places.push_back(effect.fitted[row * effect.fitted.size() / responses.size()] + jitter);
  }
  plot.dots(places, responses, "dots row");
  for (std::size_t k = 0; k < curves; ++k) {
    const auto& quantiles = effect.expected[k].quantiles;
    const std::string colour = curves > 1 ? fmt::format(" k{}", k) : "";
    if (has_levels) {
      std::vector<double> beside = effect.points;
      for (double& point : beside)
        point += 0.7 * ((static_cast<double>(k) + 0.5) / static_cast<double>(curves) - 0.5);
      plot.intervals(beside, quantiles, false, colour);
      continue;
    }
    plot.band(effect.points, quantiles[0], quantiles[4], "area veil" + colour);
    if (curves == 1) plot.band(effect.points, quantiles[1], quantiles[3], "area veil");
    plot.line(effect.points, quantiles[2], "line" + colour);
  }
  if (has_levels) plot.label_columns(effect.levels, 0);
  return figure("", plot.svg("effect", escaped(effect.column, 40), height));
}

}  // namespace

std::string coefficients_section(const Fit& fit) {
  constexpr double row_height = 20;
  const Observed observed = all_kept_rows(fit, 1);
  if (!observed.regression) return "";
  const Design& design = observed.regression->design;
  const Variables variables(design, observed.regression->family.family);
  std::vector<std::string> names;
  for (std::size_t k = 0; k + design.first_slope() < design.names.size(); ++k) {
    for (const Variables::Predictor& predictor : variables.predictors)
      names.push_back(variables.names[predictor.slopes + k]);
  }
  if (names.empty()) return "";
  const std::size_t count = names.size();
  names.resize(std::min(count, most_shown));
  Intervals bands;
  stored_rows(ChosenDraws::spread(fit.draws(), 20'000), places_among(fit.draws(), names))
      .for_each_row(1, [&](std::size_t /*row*/, std::span<double> draws) { bands.add(draws); });
  names = escaped_apart(names, 32);
  const auto rows = static_cast<double>(names.size());
  const auto longest = static_cast<double>(std::ranges::max(names, {}, &std::string::size).size());
  Plot plot(Axis(Range().cover(0).cover(bands.quantiles[0]).cover(bands.quantiles[4]), Scale::linear, 0.04),
            Axis({0.4 - rows, 0.6}),
            {.width = 720,
             .height = 50 + row_height * rows,
             .labels_y = false,
             .left = 16 + 6 * std::clamp(longest, 5.0, 32.0)});
  std::vector<double> places;
  for (const std::string& name : names)
    plot.label_row(places.emplace_back(-static_cast<double>(places.size())), name);
  plot.line(std::array{0.0, 0.0}, std::array{0.4 - rows, 0.6}, "line guide");
  plot.intervals(places, bands.quantiles, true);
  return fmt::format(
      "<p>Each slope's median, with its central 50% and 90%{}.</p><div class=coefficients>{}</div>\n",
      count > names.size() ? fmt::format(", for the first {} of {}", names.size(), count) : "",
      plot.svg("coefficients", "coefficient"));
}

std::string effects_section(const Fit& fit) {
  const std::vector<Effect> effects = effects_of(fit, 12);
  const Observed observed = all_kept_rows(fit, 1000);
  if (effects.empty() || !observed.regression) return "";
  const Design& design = observed.regression->design;
  const bool is_binomial = observed.regression->family.response == FamilyEntry::binomial;
  std::vector<double> responses = design.categories.empty() ? observed.values : std::vector<double>();
  for (std::size_t row = 0; row < responses.size(); ++row)
    responses[row] = !design.censoring.empty() && design.censoring[row] != 0
                         ? std::nan("")
                         : responses[row] / design.trials(row);
  std::string keys;
  for (std::size_t k = 0; k < std::min(design.categories.size(), most_curves); ++k)
    keys += legend({{fmt::format("line k{}", k), escaped(design.categories[k], 24)}});
  std::string figures;
  for (const Effect& effect : effects)
    figures +=
        effect_figure(effect, responses,
                      is_binomial || !design.categories.empty() ? "probability" : escaped(observed.name, 30));
  return fmt::format(
      "<p>{} {} against each predictor, with the others at their medians or commonest levels{}. {}</p><div "
      "class=keys>{}</div>"
      "<div class=\"panels thirds\">{}</div>\n",
      !design.categories.empty() ? "The probability of each category of"
      : is_binomial              ? "The probability of"
                                 : "The expected",
      escaped(observed.name), design.groupings.empty() ? "" : ", in an average group",
      design.categories.empty()
          ? "The bands hold 50% and 90% of its posterior, and the grey dots are the data."
          : "The bands hold 90% of its posterior.",
      keys, figures);
}

}  // namespace mc::detail::report
