// Starts and resumes runs, with the GIL released.
#include <chrono>

#include <manychain/batched.hpp>

#include "cli/actions.hpp"
#include "frontends/regression/describe.hpp"
#include "native.hpp"

namespace mc::python {
namespace {

using Starts = std::vector<detail::Kept>;
/// With why its folder could not be written, if it could not.
using Outcome = std::pair<Fit, std::optional<std::string>>;

/// Calls show(phase, fraction, iterations), in which Python also handles its signals.
std::function<bool(const Progress&)> shown_by(nb::handle show) {
  using Clock = std::chrono::steady_clock;
  return [show, next = Clock::time_point(), phase = Phase::summary,
          goes_on = true](const Progress& now) mutable {
    if (!goes_on || (now.phase == phase && Clock::now() < next)) return goes_on;
    next = Clock::now() + std::chrono::milliseconds(50);
    phase = now.phase;
    const nb::gil_scoped_acquire held;
    goes_on = nb::cast<bool>(show(static_cast<int>(now.phase), now.fraction, now.iterations));
    return goes_on;
  };
}

Options options_for(const cli::Request& request, const Starts& starts, nb::handle show) {
  cli::check_files(request);
  Options options = cli::options_with_starts(request);
  for (const detail::Kept& start : starts) options.starts.push_back(start.data());
  options.progress = shown_by(show);
  return options;
}

Outcome outcome_of(const std::function<Fit()>& job) {
  try {
    return {job(), std::nullopt};
  } catch (const WriteError& error) {
    return {*error.fit, error.what()};
  }
}

Outcome run_request(const Words& words, const detail::Kept* given, const Starts& starts, nb::handle show) {
  const nb::gil_scoped_release released;
  cli::Request request = parsed(words);
  if (request.command == cli::Command::resume) request = cli::resumed(request);
  const Options options = options_for(request, starts, show);
  const bool is_regression = request.command == cli::Command::fit;
  const Table table = is_regression ? table_for(request, given) : Table();
  detail::Program program = is_regression ? detail::regression_program(table, request.regression, options)
                                          : cli::program_of(request, data_for(request, given), options);
  program.command = request.words;
  return outcome_of([&] { return detail::run(program, options); });
}

using Range = std::tuple<std::string, double, double, std::optional<int>>;

Outcome run_function(const Words& words, const std::vector<Range>& ranges, nb::handle likelihood,
                     nb::handle prior, bool has_gradient, bool is_on_device, bool is_costly, bool resumes,
                     const Starts& starts, nb::handle show) {
  using Memory = BatchedLikelihood::Memory;
  const BatchedLikelihood functions{batched(likelihood), has_gradient,
                                    is_on_device ? Memory::device : Memory::host,
                                    prior.is_none() ? nullptr : batched(prior), is_costly};
  const nb::gil_scoped_release released;
  std::vector<ParameterRange> parameters;
  parameters.reserve(ranges.size());
  for (const auto& [name, lower, upper, size] : ranges) parameters.push_back({name, lower, upper, size});
  cli::Request request = parsed(words);
  request.options.resume = resumes;
  const Options options = options_for(request, starts, show);
  return outcome_of([&] { return sample_batched(parameters, functions, options); });
}

}  // namespace

void bind_runs(nb::module_& module) {
  using namespace nb::literals;
  module.def("run", run_request, "words"_a, "data"_a.none(), "starts"_a, "show"_a);
  module.def("run_function", run_function, "words"_a, "ranges"_a, "likelihood"_a, "prior"_a.none(),
             "has_gradient"_a, "is_on_device"_a, "is_costly"_a, "resumes"_a, "starts"_a, "show"_a);
}

}  // namespace mc::python
