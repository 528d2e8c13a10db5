// The manychain command: it calls the library, alone or as one of several ranks.
#include <unistd.h>

#include <cerrno>
#include <iostream>
#include <optional>

#include <manychain/devices.hpp>
#include <manychain/error.hpp>
#include <manychain/report.hpp>

#include "base/host_memory.hpp"
#include "base/terminal_text.hpp"
#include "cli/actions.hpp"
#include "cli/ending.hpp"
#include "cli/printing.hpp"
#include "cli/request.hpp"
#include "cli/signals.hpp"
#include "files/folder.hpp"
#include "team/launcher.hpp"

namespace mc::cli {
namespace {

/// Returns whether the run had converged.
bool run_report(const std::filesystem::path& folder) {
  ignore_write_signals();
  const Fit fit = read_fit(folder);
  const std::filesystem::path page = folder / detail::report_file;
  write_report(fit, page);
  std::cout << "Wrote " << detail::printable(page.string()) << '\n' << fit.verdict() << '\n';
  return fit.converged();
}

/// A reader that has seen enough, such as `head`, is no failure.
bool output_was_lost() { return !std::cout.flush() && errno != EPIPE; }

int execute(const Request& request) {
  bool is_trusted = true;
  switch (request.command) {
    case Command::print_text: std::cout << request.text; break;
    case Command::devices: request.tests_gpus ? test_gpus(request.options) : print_devices(devices()); break;
    case Command::fit:
    case Command::run: is_trusted = run_sampler(request); break;
    case Command::resume: is_trusted = run_sampler(resumed(request)); break;
    case Command::check: check_model(request); break;
    case Command::anneal: run_annealing(request); break;
    case Command::summary: is_trusted = run_summary(request); break;
    case Command::predict: is_trusted = run_prediction(request); break;
    case Command::loo: is_trusted = run_loo(request); break;
    case Command::report: is_trusted = run_report(request.paths.front()); break;
  }
  if (output_was_lost()) throw RunError("cannot write to standard output");
  return is_trusted ? success : not_converged;
}

/// A rank may also fall silent after the last message between them.
void leave_job(const detail::MpiModule& mpi, const Ending& ending, bool speaks, int rank) {
  // The speaker goes first. After a failure it may still be at work, such as on a last checkpoint.
  const double limit = detail::silence_limit();
  const double seconds = speaks ? limit : (ending.message.empty() ? 1 : 10) * limit + 5;
  detail::finish_mpi(mpi, seconds, [&] {
    if (!speaks && rank == 1 && !ending.message.empty()) print_error(ending.message);
    if (speaks || rank == 1) print_error("a rank has stopped answering while MPI was shutting down");
    ::_exit(ending.message.empty() ? run_failed : ending.status);
  });
}

int exit_status(int count, const char* const* arguments) {
  std::optional<int> rank = detail::launched_rank();
  const detail::MpiModule* mpi = nullptr;
  bool is_watcher = false;
  Request request;
  const Ending ending = ending_of(request, [&] {
    request = parse_arguments(count, arguments);
    if (!rank || !request.samples()) return rank.value_or(0) == 0 ? execute(request) : success;
    is_watcher = true;
    detail::go_on_watched(*rank);
    is_watcher = false;
    mpi = &detail::load_mpi();
    request.options.communicator = mpi->start();
    rank = request.options.communicator->seat().rank;
    int status = success;
    request.options.communicator->together([&] { status = execute(request); });
    return status;
  });

  const std::optional<int> lost = mpi != nullptr && request.options.communicator
                                      ? request.options.communicator->lost_rank()
                                      : std::nullopt;
  // A process that MPI did not join to the others has nobody to fail for it.
  const bool is_alone = is_watcher || (mpi != nullptr && !request.options.communicator);
  const bool speaks = is_alone || rank.value_or(0) == (lost == 0 ? 1 : 0);
  // With file:line first, an editor can jump to it.
  if (speaks && ending.is_from_compiler) std::cerr << detail::printable_lines(ending.message) << '\n';
  if (speaks && !ending.is_from_compiler && !ending.message.empty()) print_error(ending.message);
  if (lost) {
    // MPI_Finalize would wait for the lost rank. The first exit ends all, so the speaker goes first.
    if (!speaks) ::sleep(5);
    ::_exit(run_failed);
  }
  if (mpi != nullptr) leave_job(*mpi, ending, speaks, rank.value_or(0));
  return speaks ? ending.status : success;
}

}  // namespace
}  // namespace mc::cli

int main(int count, char** arguments) {
  mc::detail::prepare_heap();
  return mc::cli::exit_status(count, arguments);
}
