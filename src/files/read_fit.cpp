// Reads a run back from its folder.

#include <algorithm>
#include <map>
#include <system_error>

#include <manychain/fit.hpp>

#include "base/messages.hpp"
#include "files/csv.hpp"
#include "files/folder.hpp"
#include "files/run_json.hpp"
#include "files/trace_file.hpp"

namespace mc {
namespace {

/// A spreadsheet may have sorted the summary's rows or moved the draws' columns, and a Fit pairs them by
/// place.
void order_as_summary(Draws& draws, const Summary& summary) {
  std::map<std::string_view, std::size_t> unplaced;
  for (std::size_t place = 0; place < draws.variables.size(); ++place)
    unplaced.emplace(draws.variables[place], place);
  std::vector<std::size_t> places;
  for (const Estimate& row : summary.rows) {
    if (const auto entry = unplaced.extract(row.variable)) places.push_back(entry.mapped());
  }
  if (places.size() != draws.variables.size() || std::ranges::is_sorted(places)) return;
  draws = detail::variables_at(draws, places);
}

}  // namespace

Fit read_fit(const std::filesystem::path& folder) {
  namespace fs = std::filesystem;
  std::error_code error;
  if (!fs::exists(folder / detail::run_file, error) && fs::exists(folder / detail::checkpoint_file, error)) {
    refuse("the run in '{}' has not ended. Wait for it, or carry it on with `manychain resume`.",
           folder.string());
  }
  if (!fs::exists(folder / detail::run_file, error)) {
    const std::string cause = error                             ? error.message()
                              : fs::is_directory(folder, error) ? "it has no run.json"
                              : fs::exists(folder, error)       ? "it is a file"
                                                                : "there is no such folder";
    refuse("cannot read a run from '{}': {}. Name the folder that --output wrote.", folder.string(), cause);
  }
  Run run = detail::read_run_json(folder / detail::run_file);
  Summary summary = detail::read_summary_csv(folder / detail::summary_file);
  Draws draws = fs::exists(folder / detail::binary_draws_file, error)
                    ? detail::read_draws_cbor(folder / detail::binary_draws_file)
                    : detail::read_draws_csv(folder / detail::draws_file, run.precision);
  // Draws that stayed on a GPU leave a file without variables.
  const double stored = static_cast<double>(run.stored_chains) * static_cast<double>(run.stored_draws);
  if (!draws.variables.empty() && stored > 0 &&
      (static_cast<double>(draws.chains * draws.draws) != stored ||
       draws.variables.size() != summary.rows.size())) {
    refuse(
        "the files in '{}' do not agree: the run stored {} draws of {} variables, and there are {} of {}. "
        "Copy the folder again, or give its draws.csv alone to `manychain summary`.",
        folder.string(), stored, summary.rows.size(), draws.chains * draws.draws, draws.variables.size());
  }
  order_as_summary(draws, summary);
  Trace trace = fs::exists(folder / detail::trace_file, error)
                    ? detail::read_trace_cbor(folder / detail::trace_file)
                    : Trace();
  auto inputs =
      fs::exists(folder / detail::inputs_file, error)
          ? std::make_shared<const detail::Inputs>(detail::read_inputs_cbor(folder / detail::inputs_file))
          : nullptr;
  return {std::move(run), std::move(summary), std::move(draws), {}, std::move(trace), std::move(inputs)};
}

}  // namespace mc
