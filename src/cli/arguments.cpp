// Declares the commands and their options. It is the one unit that includes CLI11.
#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <algorithm>
#include <string>
#include <vector>

#include "cli/analysis_options.hpp"
#include "cli/help.hpp"
#include "cli/request.hpp"
#include "cli/sampler_options.hpp"
#include "cli/section.hpp"

namespace mc::cli {
namespace {

/// The arguments, last first as CLI11 takes them. --tempering gets the next word only if that is a number.
std::vector<std::string> with_explicit_rungs(int count, const char* const* arguments) {
  std::vector<std::string> words(arguments + std::min(count, 1), arguments + count);
  for (std::size_t index = 0; index < words.size(); ++index) {
    const std::string next = index + 1 < words.size() ? words[index + 1] : "";
    const bool is_count = next == "auto" || (next.find_first_of("0123456789") != std::string::npos &&
                                             next.find_first_not_of("0123456789+-.e") == std::string::npos);
    if (words[index] == "--tempering" && !is_count) words[index] += "=auto";
  }
  std::reverse(words.begin(), words.end());
  return words;
}

CLI::Option* add_checkpoint_option(Section& section, Request& request) {
  return section.value("--checkpoint-seconds", "S", "Between checkpoints. Default: 60",
                       [&request](const std::string& text) {
                         request.options.checkpoint_seconds = parse_real("--checkpoint-seconds", text);
                       });
}

CLI::Option* add_format_option(Section& section, Request& request) {
  return section.value("--format", "NAME,...", "Of the draws: any of " + listed(formats) + ". Default: csv",
                       [&request](const std::string& text) {
                         std::vector<Format>& chosen = request.options.writing.formats;
                         chosen.clear(), request.has_formats = true;
                         for (const auto item : items_of(text))
                           chosen.push_back(parse_choice("--format", item, formats));
                       });
}

void add_output_options(CLI::App& command, Request& request) {
  Section output(command, "Output");
  CLI::Option* folder =
      output.value("--output", "DIR", "For checkpoints, summary.csv, the draws, run.json and report.html",
                   [&request](const std::string& text) { request.options.output = text; });
  add_format_option(output, request)->needs(folder);
  output.flag("--force", "Replace a run that is in that folder", request.options.writing.force);
  output.value("--keep", "N|all", "Draws to store, over all chains. Default: about 100,000",
               [&request](const std::string& text) {
                 request.options.keep = text == "all" ? keep_all : parse_whole<std::int64_t>("--keep", text);
               });
  add_checkpoint_option(output, request)->needs(folder);
  output.flag("--dry-run", "Print the plan, with the memory and the disk that it needs, and stop",
              request.is_dry_run);
  output.flag("--quiet", "Show no progress and no notices", request.quiet);
}

void add_table_options(CLI::App& command, TableFormat& format) {
  Section table(command, "Reading a table (each is detected by default)");
  table.value(
      "--separator", "CHAR", "Between cells: a character, or tab or space",
      [&format](const std::string& text) { format.separator = parse_character("--separator", text); });
  table.value("--decimal", "CHAR", "The decimal mark: . or ,",
              [&format](const std::string& text) { format.decimal = parse_character("--decimal", text); });
  table.value("--encoding", "NAME", "Any that iconv knows, such as windows-1251",
              [&format](const std::string& text) { format.encoding = text; });
}

void add_posterior_options(CLI::App& command, Request& request) {
  add_sampling_options(command, request.options);
  add_tempering_options(command, request.options);
  add_engine_options(command, request.options);
  add_output_options(command, request);
  add_table_options(command, request.format);
}

CLI::App& add_command(CLI::App& app, Request& request, Command command, const char* word, const char* purpose,
                      const char* footer) {
  return *app.add_subcommand(word, purpose)->footer(footer)->callback([&request, command] {
    request.command = command;
  });
}

void add_fit(CLI::App& app, Request& request) {
  CLI::App& command = add_command(app, request, Command::fit, "fit", "Fit a regression to a table", fit_help);
  Regression& regression = request.regression;
  Section model(command, "Model");
  model
      .value("DATA", "", "A table with a header, such as a CSV file; - is standard input",
             [&request](const std::string& text) { request.data = text; })
      ->required();
  model
      .value("FORMULA", "", "Such as 'y ~ x + log(z)'",
             [&regression](const std::string& text) { regression.formula = text; })
      ->required();
  model.choice("--family", "\nDefault: gaussian", families, regression.family);
  model.repeatable("--prior", "[NAME=]SPEC", "For every coefficient, or for one name. May be repeated",
                   [&regression](const std::string& text) { regression.priors.push_back(text); });
  model.flag("--standardize", "Centre each predictor, and divide it by its sd", regression.standardize);
  model.real("--inclusion", "P", "For reversible-jump: the prior probability of each term. Default: 0.5",
             regression.inclusion);
  add_posterior_options(command, request);
}

void add_model_options(CLI::App& command, Request& request) {
  Section model(command, "Model");
  model
      .value("MODEL", "", "A C++ header with a struct whose constructor takes mc::Builder&",
             [&request](const std::string& text) { request.model_file = text; })
      ->required();
  model.value("DATA", "", "Stan's JSON or a table; - is standard input",
              [&request](const std::string& text) { request.data = text; });
  model.value("--model", "NAME", "The model's type, where the file has several or includes it",
              [&request](const std::string& text) { request.model_type = text; });
  model.repeatable("--start", "FILE", "Starting values by name, in DATA's forms. May be repeated",
                   [&request](const std::string& text) { request.start_files.emplace_back(text); });
}

void add_run(CLI::App& app, Request& request) {
  CLI::App& command =
      add_command(app, request, Command::run, "run", "Compile and sample your own model", run_help);
  add_model_options(command, request);
  add_posterior_options(command, request);
}

void add_resume(CLI::App& app, Request& request) {
  CLI::App& command =
      add_command(app, request, Command::resume, "resume", "Carry a run on, or extend it", resume_help);
  Section run(command, "Run");
  run.value("DIR", "", "The folder that --output named",
            [&request](const std::string& text) { request.options.output = text; })
      ->required();
  run.whole("--draws", "Go on to so many draws a chain in all", request.options.draws);
  run.value("--data", "FILE", "The same data, if it has moved or came on standard input",
            [&request](const std::string& text) { request.data = text; });
  run.value("--model-file", "FILE", "The same model, if it has moved",
            [&request](const std::string& text) { request.model_file = text; });
  run.flag("--quiet", "Show no progress and no notices", request.quiet);
  Section anew(command, "As the run began, unless given");
  add_format_option(anew, request), add_checkpoint_option(anew, request);
  add_hardware_options(anew, request.options);
}

void add_anneal(CLI::App& app, Request& request) {
  CLI::App& command = add_command(app, request, Command::anneal, "anneal",
                                  "Find a model's highest mode by simulated annealing", anneal_help);
  add_model_options(command, request);
  Section cooling(command, "Annealing");
  cooling.whole("--chains", "At least 128 run. Default: 1024 on the CPU, and enough to fill a GPU",
                request.options.chains);
  cooling.whole("--draws", "The steps in which it cools. Default: 400", request.options.draws);
  cooling.flag("--quiet", "Show no progress", request.quiet);
  add_engine_options(command, request.options);
  add_table_options(command, request.format);
}

void add_summary(CLI::App& app, Request& request) {
  CLI::App& command = add_command(app, request, Command::summary, "summary",
                                  "Judge a run's folder, or any sampler's draws", summary_help);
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
  output.value("--output", "DIR", "Write summary.csv there, and a file for each further table",
               [&request](const std::string& text) { request.options.output = text; });
  output.flag("--force", "Replace such files", request.options.writing.force);
  output.flag("--quiet", "Show no notices", request.quiet);
  output.whole("--threads", "Default: all the cores that the process may use", request.options.threads);
  add_table_options(command, request.format);
}

void add_report(CLI::App& app, Request& request) {
  CLI::App& command =
      add_command(app, request, Command::report, "report", "Write a run's report.html again", report_help);
  Section(command, "Run")
      .value("DIR", "", "The folder that --output wrote",
             [&request](const std::string& text) { request.paths.emplace_back(text); })
      ->required();
}

}  // namespace

Request parse_arguments(int count, const char* const* arguments) {
  Request request;
  CLI::App app("Markov chain Monte Carlo with thousands of chains, on a GPU or on the CPU's vector lanes",
               "manychain");
  app.get_formatter()->column_width(26);
  app.get_formatter()->label("SUBCOMMAND", "COMMAND");
  app.get_formatter()->label("Positionals", "Arguments");
  app.get_formatter()->label("REQUIRED", "");
  app.group("Commands")->footer(main_help)->require_subcommand(0, 1);
  app.set_version_flag("--version", "manychain " MANYCHAIN_VERSION, "Print the version and exit");
  add_fit(app, request);
  add_run(app, request);
  add_resume(app, request);
  add_anneal(app, request);
  add_summary(app, request);
  add_report(app, request);
  add_command(app, request, Command::devices, "devices", "List what can run here, or why not", devices_help);

  try {
    app.parse(with_explicit_rungs(count, arguments));
  } catch (const CLI::CallForHelp&) {
    request.text = app.help();
    return request;
  } catch (const CLI::CallForVersion& version) {
    request.text = fmt::format("{}\n", version.what());
    return request;
  } catch (const CLI::ParseError& error) {
    const std::vector<CLI::App*> commands = app.get_subcommands();
    std::string cause = error.what();
    // CLI11 lists them backwards, and only the first is certain to be at fault.
    if (dynamic_cast<const CLI::ExtrasError*>(&error) != nullptr) {
      const std::string first = app.remaining(true).front();
      const char* kind = first.starts_with('-') ? "unknown option"
                         : commands.empty()     ? "unknown command"
                                                : "unexpected argument";
      cause = fmt::format("{} '{}'", kind, first);
    }
    throw InputError(fmt::format("{}; see `manychain {}--help`", cause,
                                 commands.empty() ? "" : commands.front()->get_name() + " "));
  }
  if (app.get_subcommands().empty()) {
    throw InputError(
        "a command is needed: fit, run, resume, anneal, summary, report or devices; see `manychain --help`");
  }
  request.words.assign(arguments + 1, arguments + count);
  // Only the files use them: for the report, and for `summary --beside-prior`.
  request.options.prior_draws = request.options.output.has_value();
  return request;
}

}  // namespace mc::cli
