// The manychain command: it calls the library, and turns the outcome into an exit status.
#include <cerrno>
#include <exception>
#include <iostream>
#include <new>
#include <optional>

#include <manychain/data.hpp>
#include <manychain/detail/program.hpp>
#include <manychain/devices.hpp>
#include <manychain/error.hpp>
#include <manychain/regression.hpp>
#include <manychain/report.hpp>

#include "cli/printing.hpp"
#include "cli/progress.hpp"
#include "cli/request.hpp"
#include "cli/signals.hpp"
#include "cli/summary_command.hpp"
#include "compile/compile_error.hpp"
#include "compile/model_program.hpp"
#include "output/text.hpp"

namespace mc::cli {
namespace {

enum ExitStatus { success = 0, run_failed = 1, bad_input = 2, not_converged = 3, signalled = 128 };

/// Signals are caught only here, so that Ctrl-C still ends a wait for standard input.
template <class Sampler>
auto sample_with_progress(const Sampler& sampler, Options options, bool quiet) {
  ProgressDisplay display;
  options.progress = [&](const Progress& progress) {
    if (!quiet) display.show(progress);
    return caught_signal() == 0;
  };
  catch_signals();
  return sampler(options);
}

Fit fit_regression(const Request& request) {
  const Table table = read_table(request.data.value(), request.format);
  const auto sampler = [&](const Options& options) { return fit(table, request.regression, options); };
  return sample_with_progress(sampler, request.options, request.quiet);
}

/// `job` is detail::run or detail::anneal.
template <class Job>
auto run_model(const Request& request, Job job) {
  const detail::ModelSource model = detail::find_model(request.model_file, request.model_type);
  Data data = request.data ? read_data(*request.data, request.format) : Data();
  Options with_starts = request.options;
  for (const auto& file : request.start_files) with_starts.starts.push_back(read_data(file, request.format));
  const auto sampler = [&](const Options& options) {
    return job(detail::model_program(model, std::move(data), options), options);
  };
  return sample_with_progress(sampler, std::move(with_starts), request.quiet);
}

/// Returns whether the run had converged.
bool run_report(const std::filesystem::path& folder) {
  ignore_write_signals();
  const Fit fit = read_fit(folder);
  const std::filesystem::path page = folder / "report.html";
  write_report(fit, page);
  std::cout << "Wrote " << detail::printable(page.string()) << '\n' << fit.verdict() << '\n';
  return fit.converged();
}

/// A reader that has seen enough, such as `head`, is no failure.
bool output_was_lost() { return !std::cout.flush() && errno != EPIPE; }

int execute(const Request& request) {
  std::optional<Fit> result;
  bool is_trusted = true;
  if (request.output && (request.command == Command::fit || request.command == Command::run)) {
    check_output(*request.output, request.writing);
  }
  switch (request.command) {
    case Command::print_text: std::cout << request.text; break;
    case Command::devices: print_devices(devices()); break;
    case Command::fit: result = fit_regression(request); break;
    case Command::run: result = run_model(request, detail::run); break;
    case Command::anneal: print_optimum(run_model(request, detail::anneal)); break;
    case Command::summary: is_trusted = run_summary(request); break;
    case Command::report: is_trusted = run_report(request.paths.front()); break;
  }
  // The table comes first, so that a full disk does not cost the whole run.
  if (result) print_fit(*result, !request.quiet);
  const bool lost = output_was_lost();
  if (result && request.output) result->write(*request.output, request.writing);
  if (lost) throw RunError("cannot write to standard output");
  return (result ? result->converged() : is_trusted) ? success : not_converged;
}

int exit_status(int count, const char* const* arguments) {
  try {
    return execute(parse_arguments(count, arguments));
  } catch (const Cancelled&) {
    print_error("interrupted; nothing was written");
    return signalled + caught_signal();
  } catch (const detail::CompileError& error) {
    // With file:line first, an editor can jump to it.
    std::cerr << detail::printable_lines(error.what()) << '\n';
    return bad_input;
  } catch (const InputError& error) {
    print_error(error.what());
    return bad_input;
  } catch (const NotCoalesced& error) {
    print_error(error.what());
    return not_converged;
  } catch (const std::bad_alloc&) {
    print_error("out of memory; try fewer --chains, or a smaller --keep");
    return run_failed;
  } catch (const std::exception& error) {
    print_error(error.what());
    return run_failed;
  } catch (...) {
    print_error("the model threw something that is not a std::exception");
    return run_failed;
  }
}

}  // namespace
}  // namespace mc::cli

int main(int count, char** arguments) { return mc::cli::exit_status(count, arguments); }
