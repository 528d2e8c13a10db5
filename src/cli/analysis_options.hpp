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
  section.add("--discard", "N", "Leave out the first N draws of each chain", analysis.discard);
  section.add("--superchains", "N", "For nested R-hat: chains N apart shared their start",
              analysis.superchains);
}

inline void add_analysis_options(CLI::App& command, Analysis& analysis) {
  Section tables(command, "Further tables");
  tables.flag("--errors", "The mean's standard error in three ways, and the inefficiency", analysis.errors);
  tables.flag("--gelman-rubin", "R-hat: classical, split, rank-normalised, nested and multivariate",
              analysis.gelman_rubin);
  tables.flag("--geweke", "Test each chain's first tenth against its last half", analysis.geweke);
  tables.flag("--raftery-lewis", "The run length that a quantile needs", analysis.raftery_lewis);
  tables.flag("--autocorrelations", "Autocorrelations by lag, over all chains", analysis.autocorrelations);
  tables.flag("--running-quantiles", "How the quantiles change as the chains grow",
              analysis.running_quantiles);
  tables.flag("--burn-in", "A suggestion for --discard", analysis.burn_in);
  tables.flag("--beside-prior", "The prior beside the posterior, for a run's folder", analysis.beside_prior);
  tables.flag("--density", "A Gaussian kernel estimate of each marginal", analysis.density);
  tables.flag("--all", "Every one of these tables that the draws allow", analysis.all);

  Section settings(command, "Their settings (each turns its table on)");
  settings.add("--batch-size", "N", "For batch means. Default: grown until they are uncorrelated",
               analysis.batch_size, &analysis.errors);
  QuantileGoal& goal = analysis.goal;
  bool* const run_length = &analysis.raftery_lewis;
  settings.add("--quantile", "Q", "For Raftery-Lewis: the quantile to estimate. Default: 0.025",
               goal.quantile, run_length);
  settings.add("--accuracy", "R", "For Raftery-Lewis: the error allowed in Q. Default: 0.005", goal.accuracy,
               run_length);
  settings.add("--probability", "S", "For Raftery-Lewis: the probability of that accuracy. Default: 0.95",
               goal.probability, run_length);
  settings.add("--lags", "N,...", "The lags of the autocorrelations. Default: 1,2,5,10,20,50", analysis.lags,
               &analysis.autocorrelations);
  settings.add("--at", "X,...", "Where to estimate the density. Default: a grid", analysis.points,
               &analysis.density);
  settings.add("--bandwidth", "X", "The kernel's sd. Default: Silverman's rule", analysis.bandwidth,
               &analysis.density);
}

}  // namespace mc::cli
