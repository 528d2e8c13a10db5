// Each table's columns, and the diagnostics that fill them.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <functional>

#include <manychain/diagnostics.hpp>

#include "base/terminal_text.hpp"
#include "cli/sheet.hpp"
#include "diagnostics/status.hpp"
#include "draws/summarise.hpp"
#include "files/figures.hpp"

namespace mc::cli {
namespace {

using enum Sheet::Style;
using Rows = std::vector<Sheet::Row>;

Rows one_row(std::vector<double> values) { return {Sheet::Row{std::move(values)}}; }

/// No draws where the status says that an error would mislead, so that all is undefined.
Series if_measurable(Series series, const Estimate& estimate) {
  return estimate.status.empty() || detail::status::allows_errors(estimate.status) ? series : Series{};
}

class Analyst {
 public:
  Analyst(const Fit& fit, const Analysis& analysis, std::optional<int> threads)
      : fit_(fit), analysis_(analysis), threads_(threads) {}

  Sheet errors() const {
    return filled(
        {"errors.csv",
         "The mean's standard error: by autocorrelations, spectrum and batch means",
         {{"mcse_mean", significant},
          {"mcse_spectral", significant},
          {"mcse_batch", significant},
          {"batch_size", count},
          {"ess_spectral", count},
          {"inefficiency", significant},
          {"efficiency", significant}}},
        [&](Series all, const Estimate& estimate) {
          const Series series = if_measurable(all, estimate);
          const auto size = analysis_.batch_size;
          const BatchMeans batches = size ? batch_means(series, *size) : batch_means(series);
          const double factor = inefficiency(series);
          return one_row({mcse_mean(series), mcse_spectral(series), batches.mcse,
                          static_cast<double>(batches.batch_size), ess_spectral(series), factor, 1 / factor});
        });
  }

  Sheet scale_reductions() const {
    return filled({"gelman_rubin.csv",
                   "Gelman-Rubin: with the correction and its 97.5% limit, and plain in four forms",
                   {{"psrf", ratio},
                    {"psrf_upper", ratio},
                    {"rhat_classical", ratio},
                    {"rhat_split", ratio},
                    {"rhat", ratio},
                    {"rhat_nested", ratio}}},
                  [](Series series, const Estimate& estimate) {
                    const GelmanRubin factor = gelman_rubin(series);
                    return one_row({factor.psrf, factor.psrf_upper, estimate.rhat_classical,
                                    rhat_split(series), estimate.rhat, estimate.rhat_nested});
                  });
  }

  Sheet multivariate() const {
    constexpr std::size_t most_variables = 200;
    std::vector<Series> varying;
    for (std::size_t index = 0; index < fit_.summary().rows.size(); ++index) {
      if (fit_.summary().rows[index].sd > 0) varying.push_back(fit_.draws()[index]);
    }
    const std::string label = detail::counted(static_cast<std::int64_t>(varying.size()), "variable");
    if (varying.size() > most_variables) varying.clear();
    const MultivariatePsrf factor = multivariate_psrf(varying);
    const std::string title = std::isnan(factor.psrf) ? fmt::format(
                                                            "Multivariate Gelman-Rubin: it needs 2 chains, "
                                                            "and up to {} variables that are not collinear",
                                                            most_variables)
                                                      : "Multivariate Gelman-Rubin";
    return {"multivariate_psrf.csv",
            title,
            {{"psrf", ratio}, {"largest_eigenvalue", significant}},
            {{.values = {factor.psrf, factor.largest_eigenvalue}, .variable = label}}};
  }

  Sheet geweke_scores() const {
    return filled(
        {"geweke.csv",
         "Geweke: z for all chains, and for the chain where it is largest",
         {{"z_pooled", ratio},
          {"chain", count},
          {"z", ratio},
          {"spectrum", significant},
          {"ar_order", count}}},
        [](Series series, const Estimate& /*estimate*/) {
          // The first tenth of a shorter chain cannot give its own standard error.
          constexpr std::size_t shortest = 40;
          const double pooled = geweke_pooled(series);
          Rows rows;
          std::size_t worst = 0;
          double largest = 0;
          for (std::size_t chain = 0; chain < series.chains; ++chain) {
            const double z = series.draws() < shortest ? Estimate::undefined : geweke(series.chain(chain));
            const auto [density, order] = spectrum_at_zero(series.chain(chain));
            rows.push_back(
                {{pooled, static_cast<double>(chain + 1), z, density, static_cast<double>(order)}, false});
            if (std::abs(z) > largest) {
              largest = std::abs(z);
              worst = chain;
            }
          }
          if (!rows.empty()) rows[worst].is_printed = true;
          return rows;
        });
  }

  Sheet run_lengths() const {
    const QuantileGoal& goal = analysis_.goal;
    return filled(
        {"raftery_lewis.csv",
         fmt::format("Raftery-Lewis: draws for the {} quantile, to within {} with probability {}",
                     goal.quantile, goal.accuracy, goal.probability),
         {{"burn_in", count},
          {"total", count},
          {"minimum", count},
          {"dependence", significant},
          {"thin", count}}},
        [&](Series series, const Estimate& estimate) {
          const RafteryLewis length = raftery_lewis(if_measurable(series, estimate), goal);
          return one_row({length.burn_in, length.total, length.minimum, length.dependence, length.thin});
        });
  }

  Sheet autocorrelations() const {
    Sheet sheet{"autocorrelations.csv", "Autocorrelations", {}};
    for (const std::size_t lag : analysis_.lags) sheet.columns.push_back({fmt::format("lag_{}", lag), ratio});
    return filled(std::move(sheet), [&](Series series, const Estimate& /*estimate*/) {
      Rows rows(1);
      for (const std::size_t lag : analysis_.lags) rows[0].values.push_back(autocorrelation(series, lag));
      return rows;
    });
  }

  Sheet running_quantiles() const {
    return filled({"running_quantiles.csv",
                   "Running quantiles, of the first draws of all chains",
                   {{"draws", count}, {"q5", location}, {"median", location}, {"q95", location}}},
                  [](Series series, const Estimate& /*estimate*/) {
                    const std::size_t steps = std::min<std::size_t>(20, series.draws());
                    Rows rows;
                    for (std::size_t step = 1; step <= steps; ++step) {
                      const std::size_t draws = series.draws() * step / steps;
                      const auto at = [&](double share) { return running_quantile(series, share, draws); };
                      rows.push_back({{static_cast<double>(draws), at(0.05), at(0.5), at(0.95)},
                                      step == 1 || (steps - step) % 5 == 0});
                    }
                    return rows;
                  });
  }

  Sheet burn_in() const {
    return filled({"burn_in.csv",
                   "Suggested burn-in, in draws a chain; NA where they do not settle",
                   {{"burn_in", count}}},
                  [](Series series, const Estimate& estimate) {
                    return one_row({suggested_burn_in(if_measurable(series, estimate))});
                  });
  }

  Sheet beside_prior() const {
    Sheet sheet{"beside_prior.csv", "The prior beside the posterior", {}};
    for (const char* title : {"prior_mean", "prior_sd", "prior_q5", "prior_q95"})
      sheet.columns.push_back({title, significant});
    for (const char* title : {"mean", "sd", "q5", "q95"}) sheet.columns.push_back({title, location});
    for (const auto& [prior, posterior] : prior_beside_posterior(fit_.trace().prior, fit_.summary())) {
      sheet.rows.push_back({{prior.mean, prior.sd, prior.q5, prior.q95, posterior.mean, posterior.sd,
                             posterior.q5, posterior.q95},
                            true,
                            posterior.variable,
                            detail::quantile_scale(posterior)});
    }
    return sheet;
  }

  Sheet density() const {
    return filled({"density.csv", "Gaussian kernel density", {{"at", location}, {"density", significant}}},
                  [&](Series series, const Estimate& /*estimate*/) {
                    constexpr int intervals = 128, printed_every = 16;
                    std::vector<double> points = analysis_.points;
                    if (points.empty()) {
                      const double low = quantile(series, 0.001), high = quantile(series, 0.999);
                      for (int i = 0; i <= (low < high ? intervals : 0); ++i)
                        points.push_back(low + (high - low) * i / intervals);
                    }
                    Rows rows;
                    for (const double density : kernel_density(series, points, analysis_.bandwidth)) {
                      rows.push_back({{points[rows.size()], density},
                                      !analysis_.points.empty() || rows.size() % printed_every == 0});
                    }
                    return rows;
                  });
  }

 private:
  Sheet filled(Sheet sheet, const std::function<Rows(Series, const Estimate&)>& rows_of) const {
    const std::vector<Estimate>& estimates = fit_.summary().rows;
    std::vector<Rows> parts(estimates.size());
    detail::for_each_variable(parts.size(), threads_, [&](std::size_t index) {
      parts[index] = rows_of(fit_.draws()[index], estimates[index]);
    });
    for (std::size_t index = 0; index < parts.size(); ++index) {
      for (Sheet::Row& row : parts[index]) {
        row.variable = estimates[index].variable;
        row.scale = detail::quantile_scale(estimates[index]);
        sheet.rows.push_back(std::move(row));
      }
    }
    return sheet;
  }

  const Fit& fit_;
  const Analysis& analysis_;
  std::optional<int> threads_;
};

}  // namespace

std::vector<Sheet> further_tables(const Fit& fit, const Analysis& analysis, std::optional<int> threads) {
  const Analyst analyst(fit, analysis, threads);
  const bool all = analysis.all;
  std::vector<Sheet> sheets;
  if (all || analysis.errors) sheets.push_back(analyst.errors());
  if (all || analysis.gelman_rubin) sheets.push_back(analyst.scale_reductions());
  if (all || analysis.gelman_rubin) sheets.push_back(analyst.multivariate());
  if (all || analysis.geweke) sheets.push_back(analyst.geweke_scores());
  if (all || analysis.raftery_lewis) sheets.push_back(analyst.run_lengths());
  if (all || analysis.autocorrelations) sheets.push_back(analyst.autocorrelations());
  if (all || analysis.running_quantiles) sheets.push_back(analyst.running_quantiles());
  if (all || analysis.burn_in) sheets.push_back(analyst.burn_in());
  if ((all || analysis.beside_prior) && !fit.trace().prior.values.empty())
    sheets.push_back(analyst.beside_prior());
  if (all || analysis.density) sheets.push_back(analyst.density());
  return sheets;
}

}  // namespace mc::cli
