// Declares the commands and their options. It is the one file that includes CLI11.
#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <functional>
#include <string>

#include "cli/help.hpp"
#include "cli/request.hpp"
#include "cli/values.hpp"

namespace mc::cli {
namespace {

using Setter = std::function<void(const std::string&)>;

/// Declares options under one heading of a command's help. Each takes its value as text, since
/// CLI11's own conversions read 010 as 8 and let -1 wrap round.
class Section {
 public:
  Section(CLI::App& command, std::string heading) : command_(command), heading_(std::move(heading)) {}

  CLI::Option* value(const std::string& option, const char* kind, const std::string& help,
                     const Setter& set) {
    const auto set_each = [set](const CLI::results_t& texts) {
      for (const std::string& text : texts) set(text);
      return true;
    };
    return command_.add_option(option, CLI::callback_t(set_each), help)->type_name(kind)->group(heading_);
  }

  void repeatable(const std::string& option, const char* kind, const std::string& help, const Setter& set) {
    value(option, kind, help, set)->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
  }

  void flag(const std::string& option, const std::string& help, bool& target) {
    command_
        .add_flag_callback(
            option, [&target] { target = true; }, help)
        ->group(heading_);
  }

  template <class Integer>
  void whole(const char* option, const std::string& help, std::optional<Integer>& target) {
    value(option, "N", help,
          [option, &target](const std::string& text) { target = parse_whole<Integer>(option, text); });
  }

  template <class Choices, class Target>
  void choice(const char* option, const std::string& help, const Choices& choices, Target& target) {
    value(option, "NAME", listed(choices) + help, [option, &choices, &target](const std::string& text) {
      target = parse_choice(option, text, choices);
    });
  }

 private:
  CLI::App& command_;
  std::string heading_;
};

void add_sampling_options(CLI::App& command, Options& options) {
  Section sampling(command, "Sampling");
  sampling.whole("--chains", "Default: 1024 on the CPU, and enough to fill a GPU", options.chains);
  sampling.whole("--draws", "Draws a chain. Default: until converged, with an ESS of 10,000", options.draws);
  sampling.whole("--warmup", "Warm-up iterations. Default: until tuned", options.warmup);
  sampling.whole("--seed", "Default: random, and recorded", options.seed);
  sampling.choice("--move", "; auto is hmc where there is a gradient", moves, options.move);

  Section hardware(command, "Hardware");
  hardware.choice("--backend", "; auto is cuda where there is a GPU", backends, options.backend);
  hardware.choice("--precision", "; auto is single where rounding does no harm", precisions,
                  options.precision);
  hardware.whole("--threads", "Default: all the cores that the process may use", options.threads);
  hardware.value(
      "--devices", "N", "The GPU, as `manychain devices` numbers them", [&options](const std::string& text) {
        if (text.find(',') != std::string::npos) {
          throw InputError(fmt::format("--devices {}: a run uses one GPU, so give one number", text));
        }
        options.device = parse_whole<int>("--devices", text);
      });
}

void add_file_options(CLI::App& command, Request& request) {
  Section output(command, "Output");
  output.value("--output", "DIR", "Write summary.csv, draws.csv and run.json there",
               [&request](const std::string& text) { request.output = text; });
  output.flag("--force", "Replace a run that is in that folder", request.force);
  output.value("--keep", "N|all", "Draws to store, over all chains. Default: about 100,000",
               [&request](const std::string& text) {
                 request.options.keep = text == "all" ? keep_all : parse_whole<std::int64_t>("--keep", text);
               });
  output.flag("--quiet", "Show no progress and no notices", request.quiet);

  TableFormat& format = request.format;
  Section table(command, "Reading a table (each is detected by default)");
  table.value(
      "--separator", "CHAR", "Between cells: a character, or tab or space",
      [&format](const std::string& text) { format.separator = parse_character("--separator", text); });
  table.value("--decimal", "CHAR", "The decimal mark: . or ,",
              [&format](const std::string& text) { format.decimal = parse_character("--decimal", text); });
  table.value("--encoding", "NAME", "Any that iconv knows, such as windows-1251",
              [&format](const std::string& text) { format.encoding = text; });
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
  add_sampling_options(command, request.options);
  add_file_options(command, request);
}

void add_run(CLI::App& app, Request& request) {
  CLI::App& command =
      add_command(app, request, Command::run, "run", "Compile and sample your own model", run_help);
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
  add_sampling_options(command, request.options);
  add_file_options(command, request);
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
  add_command(app, request, Command::devices, "devices", "List what can run here, or why not", devices_help);

  try {
    app.parse(count, arguments);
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
  if (app.get_subcommands().empty())
    throw InputError("a command is needed: fit, run or devices; see `manychain --help`");
  return request;
}

}  // namespace mc::cli
