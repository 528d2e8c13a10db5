// `predict` and `loo`. Everything that can be refused is refused before anything is printed or written.
#include <manychain/loo.hpp>
#include <manychain/predict.hpp>

#include "base/messages.hpp"
#include "base/pending_file.hpp"
#include "base/source_error.hpp"
#include "cli/actions.hpp"
#include "cli/printing.hpp"
#include "cli/signals.hpp"
#include "data/inputs.hpp"
#include "files/folder.hpp"
#include "files/loo_table.hpp"
#include "frontends/formula/keep.hpp"

namespace mc::cli {
namespace {

/// --fitted-data is for the runs that have not kept theirs.
Fit read_with_data(const std::filesystem::path& folder, const Request& request) {
  Fit fit = read_fit(folder);
  if (!request.fitted_data || (fit.inputs() != nullptr && fit.inputs()->is_whole)) return fit;
  if (detail::regression_of(fit.run()))
    return with_data(fit, read_table(*request.fitted_data, request.format));
  return with_data(fit, read_data(*request.fitted_data, request.format));
}

}  // namespace

bool run_prediction(const Request& request) {
  const Options& given = request.options;
  ignore_write_signals();
  check_files(request);
  const Fit fit = read_with_data(request.paths.front(), request);
  const PredictOptions options{given.draws, given.seed, given.interval, given.threads,
                               model_file_of(request)};
  const Prediction prediction = !request.data ? predict(fit, options)
                                : detail::regression_of(fit.run())
                                    ? predict(fit, read_table(*request.data, request.format), options)
                                    : predict(fit, read_data(*request.data, request.format), options);
  NoticePrinter(request).print(prediction.notices);
  std::cout << prediction.summary;
  if (!fit.converged()) std::cout << '\n' << fit.verdict() << '\n';
  if (given.output) prediction.write(*given.output, given.writing.force);
  return fit.converged();
}

bool run_loo(const Request& request) {
  constexpr const char* loo_file = "loo.json";
  const Options& given = request.options;
  ignore_write_signals();
  if (given.output) detail::check_side_output(*given.output, {loo_file}, given.writing.force);
  detail::ComparedRuns compared;
  std::vector<std::string> notices, warnings;
  for (const std::filesystem::path& folder : request.paths) {
    compared.names.push_back(folder.string());
    const Fit fit = read_with_data(folder, request);
    try {
      compared.runs.push_back(loo(fit, {given.draws, request.refits, given.threads, model_file_of(request)}));
    } catch (const detail::CompileError&) {
      throw;
    } catch (const InputError& error) {
      refuse("{}: {}", folder.string(), error.what());
    }
    for (const std::string& notice : compared.runs.back().notices)
      add_to(notices, "{}: {}", folder.string(), notice);
    for (const std::string& warning : compared.runs.back().warnings)
      add_to(warnings, "{}: {}", folder.string(), warning);
  }
  compared.differences = compare(compared.runs);
  NoticePrinter(request).print(notices);
  std::cout << detail::loo_text(compared) << '\n';
  if (warnings.empty())
    std::cout << "Reliable: each row's Pareto k is good, or the model was fitted again without that row.\n";
  for (const std::string& warning : warnings)
    std::cout << detail::wrapped("Not reliable: ", detail::printable(warning)) << '\n';
  if (given.output) {
    detail::create_folder(*given.output);
    detail::PendingFile file(*given.output / loo_file);
    file.write(detail::loo_json(compared));
    file.publish();
  }
  return warnings.empty();
}

}  // namespace mc::cli
