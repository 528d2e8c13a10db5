// Reads the inputs, and hands the library a Program.
#include "cli/sampling_commands.hpp"

#include <fmt/core.h>

#include <manychain/error.hpp>

#include "cli/plan_printing.hpp"
#include "cli/printing.hpp"
#include "cli/progress.hpp"
#include "cli/signals.hpp"
#include "compile/model_program.hpp"
#include "output/folder.hpp"
#include "regression/describe.hpp"
#include "run/checkpoints.hpp"
#include "run/identity.hpp"
#include "run/plan.hpp"

namespace mc::cli {
namespace {

namespace fs = std::filesystem;

bool leads(const Options& options) { return !options.communicator || options.communicator->is_leader(); }

/// `job` is detail::run, detail::plan_run or detail::anneal.
template <class Job>
auto with_program(const Request& request, Job job) {
  if (request.options.communicator && request.data == "-") {
    throw InputError("standard input reaches only one rank. Put the data in a file that all can read.");
  }
  const bool is_regression = request.command == Command::fit;
  const detail::ModelSource model =
      is_regression ? detail::ModelSource() : detail::find_model(request.model_file, request.model_type);
  const Table table = is_regression ? read_table(request.data.value_or(""), request.format) : Table();
  Data data = !is_regression && request.data ? read_data(*request.data, request.format) : Data();
  Options options = request.options;
  for (const auto& file : request.start_files) options.starts.push_back(read_data(file, request.format));

  ProgressDisplay display;
  options.progress = [&](const Progress& progress) {
    if (!request.quiet && leads(options)) display.show(progress);
    return caught_signal() == 0;
  };
  // Only now, so that Ctrl-C still ends a wait for standard input.
  catch_signals();
  detail::Program program = is_regression ? detail::regression_program(table, request.regression, options)
                                          : detail::model_program(model, std::move(data), options);
  program.command = request.words;
  return job(program, options);
}

/// A file that the first command named, as it can be reached from here.
fs::path found_again(const fs::path& file, const fs::path& directory, const char* way_out) {
  std::error_code error;
  if (file != "-" && !fs::equivalent(directory, ".", error) && fs::exists(directory / file, error)) {
    return file.is_absolute() ? file : fs::weakly_canonical(directory / file);
  }
  if (file != "-" && fs::exists(file, error)) return file;
  throw InputError(fmt::format(
      "the run read {}. {}",
      file == "-" ? "standard input" : "'" + file.string() + "', which is not there now", way_out));
}

}  // namespace

bool run_sampler(const Request& request) {
  const Options& options = request.options;
  // Before the data is read, which may take long.
  if (options.output && !options.resume && leads(options))
    detail::check_output(*options.output, options.writing);
  if (request.is_dry_run) {
    const detail::Plan plan = with_program(request, detail::plan_run);
    if (leads(options)) print_plan(plan);
    return true;
  }
  try {
    const Fit fit = with_program(request, detail::run);
    if (leads(options)) print_fit(fit, !request.quiet);
    return fit.converged();
  } catch (const WriteError& error) {
    print_fit(*error.fit, !request.quiet);
    throw;
  }
}

void run_annealing(const Request& request) { print_optimum(with_program(request, detail::anneal)); }

Request resumed(const Request& given) {
  const fs::path folder = given.options.output.value_or("");
  detail::Identity identity;
  if (leads(given.options)) (*detail::open_checkpoint(folder))("identity", identity);
  if (const Communicator& team = given.options.communicator) {
    team->broadcast([&](detail::Archive& archive) { identity.persist(archive); });
  }
  std::vector<const char*> words{"manychain"};
  for (const std::string& word : identity.command) words.push_back(word.c_str());
  Request request =
      words.size() > 1 ? parse_arguments(static_cast<int>(words.size()), words.data()) : Request();
  if (request.command != Command::fit && request.command != Command::run) {
    throw InputError(fmt::format(
        "the run in '{}' was started by a program, not by this command. Run that again with Options::resume.",
        folder.string()));
  }

  const fs::path directory = folder / identity.directory;
  if (given.data) {
    request.data = given.data;
  } else if (request.data) {
    request.data = found_again(*request.data, directory, "Name the same data with --data.");
  }
  if (request.command == Command::run) {
    request.model_file = given.model_file.empty()
                             ? found_again(request.model_file, directory, "Name it with --model-file.")
                             : given.model_file;
  }
  for (fs::path& file : request.start_files) file = found_again(file, directory, "Put it back.");

  Options& options = request.options;
  const Options& anew = given.options;
  options.output = folder, options.resume = true, options.communicator = anew.communicator;
  // The checkpoint has the goal, which may have been changed since the first command.
  options.draws = anew.draws, options.until_ess = options.until_mcse = options.max_seconds = std::nullopt;
  options.backend = anew.backend;
  if (anew.backend == Backend::cpu || identity.backend == Backend::cpu || !anew.devices.empty())
    options.devices = anew.devices;
  if (given.has_formats) options.writing.formats = anew.writing.formats;
  if (anew.threads) options.threads = anew.threads;
  if (anew.checkpoint_seconds) options.checkpoint_seconds = anew.checkpoint_seconds;
  request.quiet = given.quiet;
  return request;
}

}  // namespace mc::cli
