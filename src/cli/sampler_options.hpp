// The options that fill in mc::Options. Only arguments.cpp includes it, so that CLI11 compiles once.
#pragma once

#include <optional>
#include <string>

#include <manychain/options.hpp>

#include "cli/section.hpp"

namespace mc::cli {

inline void add_goal_options(Section& section, Options& options) {
  section.real("--until-ess", "N", "Stop once converged with this smallest ESS, in place of 10,000",
               options.until_ess);
  section.real("--until-mcse", "X", "Stop once converged with no mean's standard error above X",
               options.until_mcse);
  section.real("--max-seconds", "S", "Stop after this long, warm-up included, and say what is missing",
               options.max_seconds);
}

inline void add_sampling_options(CLI::App& command, Options& options) {
  Section sampling(command, "Sampling");
  sampling.whole("--chains", "Default: 1024 or 512 on the CPU, and enough to fill a GPU", options.chains);
  sampling.whole("--draws", "Draws a chain. Default: until converged, with an ESS of 10,000", options.draws);
  sampling.whole("--warmup", "Warm-up iterations. Default: until tuned", options.warmup);
  add_goal_options(sampling, options);
  sampling.choice("--precision", "; auto is single where rounding does no harm", precisions,
                  options.precision);

  Section measuring(command, "Measurements");
  measuring.flag("--evidence", "Also estimate the log marginal likelihood", options.evidence);
  measuring.repeatable(
      "--density-at", "NAME=X,...", "A parameter's marginal density there. May be repeated",
      [&options](const std::string& text) {
        const std::size_t equals = text.rfind('=');
        if (equals == std::string::npos)
          throw InputError(fmt::format("--density-at takes NAME=X, such as sigma=1.5, not '{}'", text));
        for (const double value : parse_reals("--density-at", text.substr(equals + 1)))
          options.densities.push_back({text.substr(0, equals), value});
      });
  measuring.flag("--gibbs-checks", "Ritter and Tanner's weights, and Zellner and Min's ratio",
                 options.gibbs_checks);
}

inline void add_move_option(Section& section, Options& options) {
  section.choice("--move", "; auto is the model's own, or hmc where there is a gradient", moves,
                 options.move);
}

inline void add_move_options(CLI::App& command, Options& options) {
  Section section(command, "Move");
  add_move_option(section, options);
  MoveSettings& settings = options.move_settings;
  section.positive("--step-size", "X", "The proposal's scale, in fitted sds. Default: tuned",
                   settings.step_size);
  section.choice("--steps", ": the proposal's distribution", step_kinds, settings.steps);
  section.positive("--freedom", "X", "The degrees of freedom of Student steps", settings.freedom);
  section.positive("--tries", "N", "The candidates of multiple-try. Default: 4", settings.tries);
  section.positive("--leapfrog-steps", "N", "Their mean number, for hmc. Default: tuned",
                   settings.leapfrog_steps);
  section.positive("--bound", "X", "c h / p at the mode, for accept-reject. Default: tuned", settings.bound);
  section.value("--proposal-center", "X,...", "In unconstrained coordinates. Default: fitted",
                [&options](const std::string& text) {
                  options.proposal_center = parse_reals("--proposal-center", text);
                });
  section.value("--proposal-covariance", "X,...", "The variances, or the whole matrix. Default: fitted",
                [&options](const std::string& text) {
                  options.proposal_covariance = parse_reals("--proposal-covariance", text);
                });
}

inline void add_perfect_options(CLI::App& command, MoveSettings& settings) {
  Section section(command, "For --move perfect");
  section.flag("--fill", "Fill's algorithm, not coupling from the past", settings.fill);
  section.positive("--max-sweeps", "N", "A draw that needs more ends the run. Default: 65536",
                   settings.max_sweeps);
}

inline void add_tempering_options(CLI::App& command, Options& options) {
  const auto asked = [&options]() -> Tempering& {
    return options.tempering ? *options.tempering : options.tempering.emplace();
  };
  Section section(command, "Tempering (each turns it on)");
  section.value("--tempering", "[RUNGS]", "Run each chain as a ladder of replicas, to cross between modes",
                [asked](const std::string& text) {
                  asked().rungs =
                      text == "auto" ? std::nullopt : std::optional(parse_whole<int>("--tempering", text));
                });
  section.value("--ladder", "POWERS", "Such as 0,0.1,0.4,1. Default: tuned to equal rejection",
                [asked](const std::string& text) { asked().ladder = parse_reals("--ladder", text); });
  section.choice("--tempered", "NAME", "; auto is likelihood under a proper prior", tempered_parts,
                 [asked](const std::string& text) {
                   asked().tempered = parse_choice("--tempered", text, tempered_parts);
                 });
  section.choice("--swaps", "NAME", ". Default: even-odd", swap_schemes, [asked](const std::string& text) {
    asked().swaps = parse_choice("--swaps", text, swap_schemes);
  });
  section.value("--moves-per-swap", "N", "Default: 1 of hmc, else as many as parameters, and at least 5",
                [asked](const std::string& text) {
                  asked().moves_per_swap = parse_whole<int>("--moves-per-swap", text);
                });
  section.flag("--simulated-tempering", "One replica a chain, which moves along the ladder",
               [asked] { asked().simulated = true; });
  section.value("--tail-above", "X", "Estimate the prior probability that the log likelihood exceeds X",
                [asked](const std::string& text) { asked().tail_above = parse_real("--tail-above", text); });
}

inline void add_threads_option(Section& section, Options& options) {
  section.whole("--threads", "Default: all the cores that the process may use", options.threads);
}

inline void add_devices_option(Section& section, Options& options, const char* help) {
  section.value("--devices", "N,...", help, [&options](const std::string& text) {
    for (const auto item : items_of(text)) options.devices.push_back(parse_whole<int>("--devices", item));
  });
}

inline void add_hardware_options(Section& hardware, Options& options) {
  hardware.choice("--backend", "; auto is cuda for all but small jobs", backends, options.backend);
  add_threads_option(hardware, options);
  add_devices_option(hardware, options,
                     "The GPUs that share the chains, as `manychain devices` numbers them");
}

inline void add_engine_options(CLI::App& command, Options& options) {
  Section hardware(command, "Engine");
  hardware.whole("--seed", "Default: random, and recorded", options.seed);
  add_hardware_options(hardware, options);
}

}  // namespace mc::cli
