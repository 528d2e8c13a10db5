// Reads the inputs, and hands the library a Program.
#include <manychain/error.hpp>

#include "base/messages.hpp"
#include "cli/actions.hpp"
#include "cli/printing.hpp"
#include "cli/progress.hpp"
#include "cli/signals.hpp"
#include "frontends/compile/model_program.hpp"
#include "frontends/regression/describe.hpp"
#include "run/plan.hpp"

namespace mc::cli {
namespace {

/// `job` is detail::run, detail::plan_run or detail::anneal.
template <class Job>
auto with_program(const Request& request, NoticePrinter& notices, Job job) {
  if (request.options.communicator && request.data == "-")
    refuse("standard input reaches only one rank. Put the data in a file that all can read.");
  const bool is_regression = request.command == Command::fit;
  // Before the data is read, which may take long.
  if (!is_regression && !detail::is_stan_file(request.model_file))
    detail::find_model(request.model_file, request.model_type);
  const Table table = is_regression ? read_table(request.data.value_or(""), request.format) : Table();
  Data data = !is_regression && request.data ? read_data(*request.data, request.format) : Data();
  Options options = options_with_starts(request);

  ProgressDisplay display;
  options.progress = [&](const Progress& progress) {
    if (!request.quiet && request.leads()) display.show(progress);
    return caught_signal() == 0;
  };
  // Only now, so that Ctrl-C still ends a wait for standard input.
  catch_signals();
  detail::Program program = is_regression ? detail::regression_program(table, request.regression, options)
                                          : program_of(request, std::move(data), options);
  program.command = request.words;
  // What the data call for is known before anything runs. The members of a team describe in turn.
  program.describe = [&, describe = std::move(program.describe)](detail::Storage& storage) {
    detail::Description description = describe(storage);
    display.clear();
    notices.print(description.notices);
    return description;
  };
  return job(program, options);
}

}  // namespace

bool run_sampler(const Request& request) {
  if (request.printed) {
    const StanCode code =
        stan_code(read_table(request.data.value_or(""), request.format), request.regression);
    if (request.leads()) std::cout << (request.printed == StanPart::stan ? code.program : code.data);
    return true;
  }
  check_files(request);
  NoticePrinter notices(request);
  if (request.is_dry_run) {
    const detail::Plan plan = with_program(request, notices, detail::plan_run);
    if (caught_signal() != 0) throw Cancelled();
    if (request.leads()) print_plan(plan);
    return true;
  }
  const auto print = [&](const Fit& fit) {
    notices.print(fit.run().notices);
    print_fit(fit);
  };
  try {
    const Fit fit = with_program(request, notices, detail::run);
    if (request.leads()) print(fit);
    return fit.converged();
  } catch (const WriteError& error) {
    print(*error.fit);
    throw;
  }
}

void run_annealing(const Request& request) {
  NoticePrinter notices(request);
  print_optimum(with_program(request, notices, detail::anneal));
}

}  // namespace mc::cli
