// Finds a run's rows, smooths each one's importance weights, and refits where those cannot be trusted.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "analysis/refit.hpp"
#include "base/terminal_text.hpp"
#include "frontends/formula/keep.hpp"
#include "predictive/observed.hpp"
#include "predictive/pareto.hpp"

namespace mc {
namespace detail {
namespace {

/// Of the sum.
double error_of_sum(const std::vector<double>& values) {
  return static_cast<double>(values.size()) * column_moments(values).sd / std::sqrt(values.size() - 1);
}

ChosenDraws draws_for(const Fit& fit, std::size_t rows, const LooOptions& options) {
  const std::size_t usual =
      std::max<std::size_t>(20'000'000 / std::max<std::size_t>(rows, 1), rows > 20'000 ? 1000 : 4000);
  return ChosenDraws::spread(fit.draws(), draws_wanted(options.draws, usual));
}

std::string listed_rows(std::span<const std::size_t> rows) {
  constexpr std::size_t most = 10;
  return fmt::format("row{} {}{}", rows.size() > 1 ? "s" : "",
                     fmt::join(rows.first(std::min(rows.size(), most)), ", "),
                     rows.size() > most ? ", ..." : "");
}

void refit_bad_rows(const Refit& refit, int most, Loo& result) {
  std::vector<std::size_t> bad;
  for (std::size_t row = 0; row < result.rows.size(); ++row) {
    if (!(result.pareto_k[row] <= result.k_limit)) bad.push_back(row);
  }
  const bool tries = refit && std::ssize(bad) <= most;
  std::vector<std::size_t> left;
  for (const std::size_t row : bad) {
    const std::optional<double> exact = tries ? refit(row) : std::nullopt;
    (exact ? result.refitted : left).push_back(result.rows[row]);
    if (exact) result.pointwise[row] = *exact;
  }
  if (!result.refitted.empty())
    add_to(result.notices, "The Pareto k is over {:.2g} for {}, so the model was fitted again without each.",
           result.k_limit, listed_rows(result.refitted));
  if (left.empty()) return;
  add_to(result.warnings, "The Pareto k is over {:.2g} for {} of {} ({}), so elpd_loo may be too high. {}",
         result.k_limit, left.size(), counted(std::ssize(result.rows), "row"), listed_rows(left),
         !refit ? "This run cannot be fitted again without a row: a regression or a Stan program can, unless "
                  "it selects terms."
         : tries ? "No converged run without such a row could be made. Try a family with heavier tails, or "
                   "tighter priors."
                 : fmt::format("Use --refits {} to fit the model again without each.", bad.size()));
}

/// `result` comes with its notices, and perhaps with the rows' numbers.
Loo leave_each_out(const Fit& fit, const RowSource& source, const Refit& refit, const LooOptions& options,
                   Loo result) {
  if (source.rows < 2)
    refuse("the likelihood has {}, and leave-one-out needs its rows apart. Give them as log_lik.",
           counted(static_cast<std::int64_t>(source.rows), "term"));
  if (source.draws < 100)
    refuse("leave-one-out needs 100 stored draws, and the run has {}. Run it with more --draws or --keep.",
           source.draws);
  for (std::size_t row = result.rows.size(); row < source.rows; ++row) result.rows.push_back(row + 1);
  std::vector<double> fitted(source.rows);
  result.pointwise = result.pareto_k = fitted;
  source.for_each_row(threads_wanted(options.threads), [&](std::size_t row, std::span<double> values) {
    if (!std::ranges::all_of(values, [](double value) { return std::isfinite(value); }))
      return void(fitted[row] = Estimate::undefined);
    const LeftOut found = leave_out(values);
    result.pointwise[row] = found.elpd;
    result.pareto_k[row] = found.pareto_k;
    fitted[row] = found.fitted;
  });
  if (const auto bad = std::ranges::find_if(fitted, [](double value) { return std::isnan(value); });
      bad != fitted.end())
    refuse("the log likelihood of row {} is not finite under some draws. Check the model's log_lik.",
           result.rows[bad - fitted.begin()]);
  result.draws = source.draws;
  result.k_limit = pareto_k_limit(source.draws);
  if (!fit.converged()) add_to(result.warnings, "The run failed its verdict: {}", fit.run().warnings.front());
  refit_bad_rows(refit, options.refits, result);
  result.elpd_loo = std::reduce(result.pointwise.begin(), result.pointwise.end());
  result.se = error_of_sum(result.pointwise);
  result.p_loo = std::reduce(fitted.begin(), fitted.end()) - result.elpd_loo;
  return result;
}

Loo regression_loo(const Fit& fit, const Regression& regression, const LooOptions& options) {
  Loo result;
  const Inputs& inputs = inputs_of(fit, true, result.notices);
  const RegressionRows rows(
      design_of_kept(inputs.data.value(), regression, inputs.coding, RowsHave::response), regression.family,
      draws_for(fit, inputs.rows.size(), options), 0);
  result.rows.assign(inputs.rows.begin(), inputs.rows.end());
  // A category is known by the first row that has it, whatever the order of the levels.
  std::vector<double> response = rows.design.response;
  std::map<double, double> first_rows;
  const bool has_levels = !rows.design.categories.empty() ||
                          std::ranges::all_of(response, [](double y) { return y == 0 || y == 1; });
  for (double& y : response) y = has_levels ? first_rows.emplace(y, first_rows.size()).first->second : y;
  result.response_fingerprint = fingerprint_of(Data().set("y", response));
  return leave_each_out(fit, rows.source(RegressionRows::Want::log_likelihood),
                        regression_refit(fit, rows.design, regression, threads_wanted(options.threads)),
                        options, std::move(result));
}

Loo model_loo(const Fit& fit, const std::function<ModelFile(std::vector<std::string>&)>& find_file,
              const LooOptions& options) {
  Loo result;
  const bool has_log_lik = !elements_of(fit.draws(), "log_lik").empty();
  std::optional<ModelFile> file;
  std::optional<HostedModel> model;
  Data data;
  try {
    file = find_file(result.notices);
    data = fitted_data(fit, result.notices);
    if (!has_log_lik) model.emplace(file->describe, data, fit.draws(), result.notices);
  } catch (const InputError&) {
    // Then only a refit would need them.
    if (!has_log_lik) throw;
    file.reset();
  }
  const auto rows_under = [&](const ChosenDraws& draws) {
    if (!model) return stored_rows(draws, elements_of(*draws.all, "log_lik"));
    std::vector<std::size_t> places = model->places;
    for (std::size_t k = 0; draws.all != &fit.draws() && k < places.size(); ++k) places[k] = k;
    return likelihood_rows(draws, places, model->description.new_pointwise);
  };
  const std::size_t rows = rows_under(ChosenDraws::spread(fit.draws(), 1)).rows;
  if (!has_log_lik)
    add_to(result.notices, "The model has no log_lik, so the rows are the {} terms of its likelihood.", rows);
  return leave_each_out(fit, rows_under(draws_for(fit, rows, options)),
                        file && file->stan
                            ? stan_refit(fit, *file->stan, data, rows_under, threads_wanted(options.threads))
                            : Refit(),
                        options, std::move(result));
}

void check_loo(const Fit& fit, const LooOptions& options) {
  if (options.refits < 0) refuse("--refits must not be negative.");
  if (!model_text(fit.run(), "likelihood").empty())
    refuse("this run was made with --prior-only, so it has no row to leave out.");
}

}  // namespace

Loo loo_by(const Describe& describe, const Fit& fit, const LooOptions& options) {
  check_loo(fit, options);
  return model_loo(
      fit, [&](std::vector<std::string>& /*notices*/) { return ModelFile(describe); }, options);
}

}  // namespace detail

Loo loo(const Fit& fit, const LooOptions& options) {
  detail::check_loo(fit, options);
  if (const std::optional<Regression> regression = detail::regression_of(fit.run()))
    return detail::regression_loo(fit, *regression, options);
  return detail::model_loo(
      fit,
      [&](std::vector<std::string>& notices) {
        return detail::ModelFile(fit, options.model_file, true, notices);
      },
      options);
}

std::vector<LooDifference> compare(const std::vector<Loo>& runs) {
  std::vector<LooDifference> differences;
  const auto best = std::ranges::max_element(runs, {}, &Loo::elpd_loo);
  for (const Loo& run : runs) {
    const bool are_regressions = !run.response_fingerprint.empty() && !best->response_fingerprint.empty();
    if (run.rows.size() != best->rows.size() || (are_regressions && run.rows != best->rows)) {
      refuse(
          "runs are compared on the same rows, and these have {} and {}{}. Drop the rows that miss a value "
          "for either, and fit both again.",
          run.rows.size(), best->rows.size(), run.rows.size() == best->rows.size() ? " other ones" : "");
    }
    if (are_regressions && run.response_fingerprint != best->response_fingerprint)
      refuse(
          "the runs have different responses, so their densities cannot be compared. For y against log(y), "
          "use --family log-normal.");
    std::vector<double> gaps(run.rows.size());
    std::ranges::transform(run.pointwise, best->pointwise, gaps.begin(), std::minus<>());
    differences.push_back({run.elpd_loo - best->elpd_loo, detail::error_of_sum(gaps)});
  }
  return differences;
}

}  // namespace mc
