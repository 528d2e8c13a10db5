// A regression gives the row a weight of 0, and a Stan program leaves out the density that is that row.
#include "analysis/refit.hpp"

#include "frontends/regression/lowered.hpp"
#include "predictive/pareto.hpp"
#include "predictive/regression_rows.hpp"

namespace mc::detail {
namespace {

Options refit_options(const Fit& fit, int threads) {
  return {
      .seed = fit.inputs() != nullptr && !fit.inputs()->file.empty() ? fit.inputs()->seed : fit.run().seed,
      .threads = threads};
}

std::vector<double> values_of_row(const RowSource& source, std::size_t row) {
  const RowSource::Reader read = source.new_reader();
  std::vector<double> values(source.draws);
  std::vector<double> all(source.is_by_draw ? source.rows : 0);
  if (!source.is_by_draw) read(row, values);
  for (std::size_t draw = 0; source.is_by_draw && draw < source.draws; ++draw) {
    read(draw, all);
    values[draw] = all[row];
  }
  return values;
}

}  // namespace

Refit regression_refit(const Fit& fit, const Design& design, const Regression& regression, int threads) {
  if (fit.run().move == Move::reversible_jump) return {};
  return [&fit, &design, regression, threads](std::size_t row) -> std::optional<double> {
    std::vector<Prior> priors = default_priors(design, regression.family, {});
    if (priors.size() != fit.run().priors.size()) return std::nullopt;
    for (std::size_t index = 0; index < priors.size(); ++index)
      priors[index] = parse_prior(fit.run().priors[index].second);
    Design others = design;
    others.weights.resize(design.rows, 1);
    others.weights[row] = 0;
    const Options options = refit_options(fit, threads);
    const Fit without = run(lowered_program(*design.table, others, regression, priors, options), options);
    if (!without.converged()) return std::nullopt;
    const RegressionRows rows(design, regression.family, ChosenDraws::spread(without.draws(), no_place / 2),
                              0);
    return log_mean_of_exps(values_of_row(rows.source(RegressionRows::Want::log_likelihood), row));
  };
}

Refit stan_refit(const Fit& fit, const StanSource& source, const Data& data,
                 const std::function<RowSource(const ChosenDraws&)>& rows_under, int threads) {
  return [&fit, source, data, rows_under, threads](std::size_t row) -> std::optional<double> {
    Options options = refit_options(fit, threads);
    if (fit.run().tempering) options.tempering = Tempering();
    const ChosenDraws some = ChosenDraws::spread(fit.draws(), 8);
    StanSource without_row = source;
    const auto parameters_at = [&](std::span<const std::string> names, std::size_t draw) {
      return variables_of(some, draw, places_among(fit.draws(), names));
    };
    without_row.omitted =
        find_addend(source, data, options.seed.value(), parameters_at, values_of_row(rows_under(some), row))
            .value_or(-1);
    if (without_row.omitted < 0) return std::nullopt;
    const Fit without = run(stan_program(without_row, data, options), options);
    if (!without.converged()) return std::nullopt;
    return log_mean_of_exps(values_of_row(rows_under(ChosenDraws::spread(without.draws(), 20'000)), row));
  };
}

}  // namespace mc::detail
