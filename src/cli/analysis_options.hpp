// The options of `summary`. Only arguments.cpp includes it, so that CLI11 compiles once.
#pragma once

#include <string>

#include "cli/request.hpp"
#include "cli/section.hpp"

namespace mc::cli {

inline void add_selection_options(Section& section, Analysis& analysis) {
  section.repeatable("--function", "[NAME=]EXPR", "Add a function of the variables. May be repeated",
                     [&analysis](const std::string& text) { analysis.functions.push_back(text); });
  section.repeatable("--variable", "NAME", "Only this variable or array. May be repeated",
                     [&analysis](const std::string& text) { analysis.variables.push_back(text); });
  section.whole("--discard", "Leave out the first N draws of each chain", analysis.discard);
  section.whole("--superchains", "For nested R-hat: chains N apart shared their start", analysis.superchains);
}

inline void add_analysis_options(CLI::App& command, Analysis& analysis) {
  Section tables(command, "Further tables");
  tables.flag("--errors", "The mean's standard error in three ways, and the inefficiency", analysis.errors);
  tables.flag("--gelman-rubin", "Classical, split, rank-normalised, nested and multivariate",
              analysis.gelman_rubin);
  tables.flag("--geweke", "Each chain's first tenth against its last half", analysis.geweke);
  tables.flag("--raftery-lewis", "The run length that a quantile needs", analysis.raftery_lewis);
  tables.flag("--autocorrelations", "Over all chains", analysis.autocorrelations);
  tables.flag("--running-quantiles", "As the chains grow", analysis.running_quantiles);
  tables.flag("--burn-in", "A suggestion for --discard", analysis.burn_in);
  tables.flag("--beside-prior", "The prior beside the posterior, for a run's folder", analysis.beside_prior);
  tables.flag("--density", "A Gaussian kernel estimate of each marginal", analysis.density);
  tables.flag("--all", "Each of these that the draws allow", analysis.all);

  Section settings(command, "Their settings (each turns its table on)");
  const auto setting = [&settings](const char* option, const char* kind, const char* help, bool& table,
                                   const Setter& set) {
    settings.value(option, kind, help, [&table, set](const std::string& text) {
      table = true;
      set(text);
    });
  };
  setting("--batch-size", "N", "For batch means. Default: grown until they are uncorrelated", analysis.errors,
          [&analysis](const std::string& text) {
            analysis.batch_size = parse_whole<std::size_t>("--batch-size", text);
            if (analysis.batch_size == 0) throw InputError("--batch-size must be at least 1");
          });
  const auto goal = [&](const char* option, const char* kind, const char* help, double& target) {
    setting(option, kind, help, analysis.raftery_lewis,
            [option, &target](const std::string& text) { target = parse_real(option, text); });
  };
  goal("--quantile", "Q", "For Raftery-Lewis. Default: 0.025", analysis.goal.quantile);
  goal("--accuracy", "R", "To within this. Default: 0.005", analysis.goal.accuracy);
  goal("--probability", "S", "With this probability. Default: 0.95", analysis.goal.probability);
  setting("--lags", "N,...", "Of the autocorrelations. Default: 1,2,5,10,20,50", analysis.autocorrelations,
          [&analysis](const std::string& text) {
            analysis.lags.clear();
            for (const auto item : items_of(text))
              analysis.lags.push_back(parse_whole<std::size_t>("--lags", item));
          });
  setting("--at", "X,...", "Where to estimate the density. Default: a grid", analysis.density,
          [&analysis](const std::string& text) { analysis.points = parse_reals("--at", text); });
  setting("--bandwidth", "X", "The kernel's sd. Default: Silverman's rule", analysis.density,
          [&analysis](const std::string& text) {
            const double width = parse_real("--bandwidth", text);
            if (!(width > 0 && std::isfinite(width)))
              throw InputError(fmt::format("--bandwidth must be positive, not {}", text));
            analysis.bandwidth = width;
          });
}

}  // namespace mc::cli
