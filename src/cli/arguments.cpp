// Parses the command line, and describes it. It is the one unit that includes CLI11.
#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <algorithm>
#include <string>
#include <vector>

#include "base/messages.hpp"
#include "cli/commands.hpp"
#include "cli/usage.hpp"
#include "data/nearest.hpp"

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
  std::ranges::reverse(words);
  return words;
}

Usage usage_of(const CLI::App& app) {
  Usage usage{app.get_name(), app.get_description(), app.get_footer()};
  for (const CLI::Option* option : app.get_options()) {
    const bool is_argument = option->get_positional();
    Usage::Option& entry = (is_argument ? usage.arguments : usage.options).emplace_back();
    entry.name = option->get_name();
    if (!option->get_snames().empty()) entry.short_name = "-" + option->get_snames().front();
    if (option->get_expected() > 0) entry.kind = option->get_type_name();
    entry.help = option->get_description();
    for (const CLI::Option* needed : option->get_needs()) entry.help += ". It needs " + needed->get_name();
    entry.heading = is_argument ? "Arguments" : option->get_group();
    entry.choices = option->get_option_text();
    entry.is_required = option->get_required();
    entry.repeats = option->get_multi_option_policy() == CLI::MultiOptionPolicy::TakeAll;
  }
  for (const CLI::App* command : app.get_subcommands({})) usage.commands.push_back(usage_of(*command));
  return usage;
}

std::string unknown_word(const std::string& word, const CLI::App& command) {
  const bool is_option = word.starts_with('-');
  const Usage usage = usage_of(command);
  if (!is_option && usage.commands.empty()) {
    return fmt::format("unexpected argument '{}'{}", word,
                       usage.name == "fit" ? "; put the formula in quotes, as in 'y ~ x'" : "");
  }
  const std::string name = is_option ? word.substr(0, word.find('=')) : word;
  std::vector<std::string> known;
  for (const Usage::Option& option : usage.options) known.push_back(option.name);
  for (const Usage& other : usage.commands) known.push_back(other.name);
  const std::string* const meant = detail::nearest_name(name, known);
  return fmt::format("unknown {} '{}'{}", is_option ? "option" : "command", name,
                     meant != nullptr ? fmt::format(" (did you mean '{}'?)", *meant) : "");
}

void require_model_first(const Request& request) {
  if (request.model_file.empty() || !request.data) return;
  if (request.data->extension() == ".stan" || request.data->extension() == ".hpp")
    refuse("'{}' is a model, and stands where the data should. Give the model first.",
           request.data->string());
}

}  // namespace

Usage whole_usage() {
  Request unused;
  CLI::App app;
  add_commands(app, unused);
  return usage_of(app);
}

Request parse_arguments(int count, const char* const* arguments) {
  Request request;
  CLI::App app;
  add_commands(app, request, count > 1 ? arguments[1] : "");
  try {
    app.parse(with_explicit_rungs(count, arguments));
  } catch (const CLI::CallForHelp&) {
    const std::vector<CLI::App*> commands = app.get_subcommands();
    request.text = help_text(usage_of(commands.empty() ? app : *commands.front()));
    return request;
  } catch (const CLI::CallForVersion& version) {
    request.text = fmt::format("{}\n", version.what());
    return request;
  } catch (const CLI::ParseError& error) {
    const std::vector<CLI::App*> commands = app.get_subcommands();
    // CLI11 lists them backwards, and only the first is certain to be at fault.
    const std::string cause =
        dynamic_cast<const CLI::ExtrasError*>(&error) == nullptr
            ? error.what()
            : unknown_word(app.remaining(true).front(), commands.empty() ? app : *commands.front());
    refuse("{}; see `manychain {}--help`", cause, commands.empty() ? "" : commands.front()->get_name() + " ");
  }
  if (app.get_subcommands().empty()) {
    refuse(
        "a command is needed: fit, run, check, resume, anneal, summary, predict, loo, report or devices; see "
        "`manychain --help`");
  }
  require_model_first(request);
  request.words.assign(arguments + 1, arguments + count);
  // Only the files use them: for the report, and for `summary --beside-prior`.
  request.options.prior_draws = request.options.output.has_value();
  return request;
}

}  // namespace mc::cli
