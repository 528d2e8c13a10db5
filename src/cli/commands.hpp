// The commands, and which options each takes. Only arguments.cpp includes it, so that CLI11 compiles once.
#pragma once

#include <algorithm>
#include <string>
#include <string_view>
#include <utility>

#include "cli/analysis_options.hpp"
#include "cli/file_options.hpp"
#include "cli/notes.hpp"
#include "cli/request.hpp"
#include "cli/section.hpp"
#include "frontends/formula/families.hpp"

namespace mc::cli {

inline void add_posterior_options(CLI::App& command, Request& request) {
  Section(command, "Sampling").add(request.options, {Option::sampling, Option::goal});
  Section(command, "Measurements").add(request.options, {Option::measurements});
  Section(command, "Move").add(request.options, {Option::move, Option::move_setting});
  Section(command, "Tempering (each turns it on)").add(request.options, {Option::tempering});
  Section(command, "Engine").add(request.options, {Option::engine, Option::hardware});
  add_output_options(command, request);
  add_table_options(command, request.format);
}

inline CLI::App& add_command(CLI::App& app, Request& request, Command command, const char* word,
                             const char* purpose, const char* footer) {
  return *app.add_subcommand(word, purpose)->footer(footer)->callback([&request, command] {
    request.command = command;
  });
}

inline void add_fit(CLI::App& app, Request& request) {
  CLI::App& command =
      add_command(app, request, Command::fit, "fit", "Fit a regression to a table", fit_notes);
  Regression& regression = request.regression;
  Section model(command, "Model");
  model.add("DATA", "", "A table with a header, such as a CSV file; - is standard input", request.data)
      ->required();
  model.add("FORMULA", "", "Such as 'y ~ x + log(z)'", regression.formula)->required();
  model.choice("--family", "NAME", ". Default: gaussian", detail::all_families(),
               [&regression](const std::string& text) { regression.family = detail::parse_family(text); });
  model.repeatable(
      "--prior", "[NAME=]SPEC",
      "The prior of every coefficient, or of NAME: a parameter, a term or `slopes`. May be repeated",
      [&regression](const std::string& text) { regression.priors.push_back(text); });
  model.repeatable("--levels", "NAME=LEVEL,...",
                   "These levels of a factor come first, and the first is its baseline. May be repeated",
                   [&regression](const std::string& text) { regression.levels.push_back(text); });
  static constexpr std::array parts{StanPart::stan, StanPart::data};
  model.choice("--print", "WHAT", ": print the regression as a Stan program, or its data, and stop", parts,
               [&request](const std::string& text) {
                 request.printed = detail::parse_choice("--print", text, parts);
               });
  model.flag("--standardize", "Centre each predictor, and divide it by its sd", regression.standardize);
  model.add("--inclusion", "P", "For reversible-jump: the prior probability of each term. Default: 0.5",
            regression.inclusion);
  add_posterior_options(command, request);
}

inline void add_model_options(CLI::App& command, Request& request) {
  Section model(command, "Model");
  model
      .add("MODEL", "", "A .stan program, or a C++ header with a struct that takes mc::Builder&",
           request.model_file)
      ->required();
  model.add("DATA", "", "Stan's JSON, R's dump format or a table; - is standard input", request.data);
  model.add("--model", "NAME", "The C++ struct to use, if the header has several or includes it",
            request.model_type);
  model.repeatable("--start", "FILE", "Starting values by name, in any format of DATA. May be repeated",
                   [&request](const std::string& text) { request.start_files.emplace_back(text); });
  model.add(request.options, {Option::stan});
}

inline void add_run(CLI::App& app, Request& request) {
  CLI::App& command =
      add_command(app, request, Command::run, "run", "Sample your own model, in Stan or in C++", run_notes);
  add_model_options(command, request);
  add_posterior_options(command, request);
  Section(command, "For --move perfect").add(request.options, {Option::perfect});
}

inline void add_check(CLI::App& app, Request& request) {
  CLI::App& command = add_command(app, request, Command::check, "check",
                                  "Check a model and its data, or evaluate it at a point", check_notes);
  add_model_options(command, request);
  Section checking(command, "Checking");
  checking.add("--at", "FILE", "Print the log density and gradient at this JSON array of coordinates",
               request.point_file);
  using enum detail::StanStage;
  static constexpr std::array stages{tree, ir, gradient, code};
  checking.choice(
      "--print", "STAGE", ": print a Stan program at that stage of compiling", stages,
      [&request](const std::string& text) { request.stage = detail::parse_choice("--print", text, stages); });
  checking.add(request.options, "--backend", "; auto is cpu");
  add_quiet_option(checking, request);
  add_table_options(command, request.format);
}

inline void add_resume(CLI::App& app, Request& request) {
  CLI::App& command =
      add_command(app, request, Command::resume, "resume", "Carry a run on, or extend it", resume_notes);
  Section run(command, "Run");
  run.add("DIR", "", "The folder that --output named", request.options.output)->required();
  run.add(request.options, "--draws", "Continue until each chain has N draws in all");
  run.add(request.options, {Option::goal});
  run.add("--data", "FILE", "The same data, if it has moved or came on standard input", request.data);
  run.add("--model-file", "FILE", "The same model, if it has moved", request.model_file);
  add_quiet_option(run, request);
  Section anew(command, "As the run began, unless given");
  add_format_option(anew, request);
  anew.add(request.options, "--interval");
  anew.add(request.options, "--checkpoint-seconds");
  anew.add(request.options, {Option::hardware});
}

inline void add_anneal(CLI::App& app, Request& request) {
  CLI::App& command = add_command(app, request, Command::anneal, "anneal",
                                  "Find a model's highest mode by simulated annealing", anneal_notes);
  add_model_options(command, request);
  Section cooling(command, "Annealing");
  cooling.add(request.options, "--chains",
              "Chains to run, at least 128. Default: 1024 on the CPU, and enough to fill a GPU");
  cooling.add(request.options, "--draws", "Steps of the cooling schedule. Default: 400");
  cooling.add(request.options, "--move");
  add_quiet_option(cooling, request);
  Section(command, "Engine").add(request.options, {Option::engine, Option::hardware});
  add_table_options(command, request.format);
}

inline void add_summary(CLI::App& app, Request& request) {
  CLI::App& command = add_command(app, request, Command::summary, "summary",
                                  "Judge a run's folder, or any sampler's draws", summary_notes);
  Section input(command, "Draws");
  input
      .repeatable("PATH", "", "A run's folder, CSV draws or Stan CSV files; - is standard input",
                  [&request](const std::string& text) { request.paths.emplace_back(text); })
      ->expected(1, -1)
      ->allow_extra_args()
      ->required();
  add_selection_options(input, request.analysis);
  add_analysis_options(command, request.analysis);
  Section output(command, "Output");
  output.add("--output", "DIR", "Write summary.csv there, and a file for each further table",
             request.options.output);
  output.flag("--force", "Replace those files if they exist", request.options.writing.force);
  add_quiet_option(output, request);
  output.add(request.options, "--interval");
  output.add(request.options, "--threads");
  add_table_options(command, request.format);
}

inline void add_kept_options(CLI::App& command, Request& request, const char* files) {
  Section lacking(command, "If the run's folder lacks them");
  lacking.add("--fitted-data", "FILE", "The data that the run was fitted to", request.fitted_data);
  lacking.add("--model-file", "FILE", "The run's model file", request.model_file);
  Section output(command, "Output");
  output.add("--output", "DIR", files, request.options.output);
  output.flag("--force", "Replace those files if they exist", request.options.writing.force);
  add_quiet_option(output, request);
  output.add(request.options, "--threads");
  add_table_options(command, request.format);
}

inline void add_predict(CLI::App& app, Request& request) {
  CLI::App& command = add_command(app, request, Command::predict, "predict",
                                  "Predict from a run, for new data or its own", predict_notes);
  Section input(command, "Predicting");
  input
      .value("DIR", "", "The folder that --output wrote",
             [&request](const std::string& text) { request.paths.emplace_back(text); })
      ->required();
  input.add("DATA", "", "New rows, or a model's new data; - is standard input. Default: the fitted data",
            request.data);
  input.add(request.options, "--draws",
            "Stored draws to use, over all chains. Default: 4000, or 1000 past 20,000 rows");
  input.add(request.options, "--interval");
  input.add(request.options, "--seed", "The random seed. Default: the run's");
  add_kept_options(command, request, "Write summary.csv and draws.csv there");
}

inline void add_loo(CLI::App& app, Request& request) {
  CLI::App& command = add_command(app, request, Command::loo, "loo",
                                  "Judge and compare runs by leave-one-out cross-validation", loo_notes);
  Section input(command, "Leaving out");
  input
      .repeatable("DIR", "", "The folders that --output wrote",
                  [&request](const std::string& text) { request.paths.emplace_back(text); })
      ->expected(1, -1)
      ->allow_extra_args()
      ->required();
  input.add(request.options, "--draws",
            "Stored draws to use, over all chains. Default: all, or fewer where the rows are many");
  input.add("--refits", "N",
            "Refit without each row whose Pareto k is too high, if at most N are. Default: 20",
            request.refits);
  add_kept_options(command, request, "Write loo.json there");
}

inline void add_report(CLI::App& app, Request& request) {
  CLI::App& command =
      add_command(app, request, Command::report, "report", "Write a run's report.html again", report_notes);
  Section(command, "Run")
      .value("DIR", "", "The folder that --output wrote",
             [&request](const std::string& text) { request.paths.emplace_back(text); })
      ->required();
}

inline void add_devices(CLI::App& app, Request& request) {
  CLI::App& command = add_command(app, request, Command::devices, "devices",
                                  "List what can run here, or why not", devices_notes);
  Section test(command, "Testing the GPUs");
  test.flag("--test", "Run each kind of kernel against exact answers and the CPU", request.tests_gpus);
  test.add(request.options, "--devices", "The GPUs to test. Default: all")->needs("--test");
  test.add(request.options, "--chains", "Chains in each trial. Default: 4096")->needs("--test");
  test.add(request.options, "--max-seconds",
           "Time limit of each trial, or 5 times S if it compiles. Default: 60")
      ->needs("--test");
}

/// If `first_word` names a command, it alone is added. All of them would be a twentieth of a small run.
inline void add_commands(CLI::App& app, Request& request, std::string_view first_word = {}) {
  using Adder = std::pair<std::string_view, void (*)(CLI::App&, Request&)>;
  static constexpr Adder adders[] = {
      {"fit", add_fit},       {"run", add_run},         {"check", add_check},     {"resume", add_resume},
      {"anneal", add_anneal}, {"summary", add_summary}, {"predict", add_predict}, {"loo", add_loo},
      {"report", add_report}, {"devices", add_devices}};
  app.name("manychain")->footer(main_notes)->require_subcommand(0, 1);
  app.description("Markov chain Monte Carlo with thousands of chains, on a GPU or on the CPU's vector lanes");
  app.set_help_flag("-h,--help", "Print this help and exit");
  app.set_version_flag("--version", "manychain " MANYCHAIN_VERSION, "Print the version and exit");
  const bool is_named = std::ranges::count(adders, first_word, &Adder::first) > 0;
  for (const auto& [name, add] : adders) {
    if (!is_named || name == first_word) add(app, request);
  }
}

}  // namespace mc::cli
