// Reads the draws, adds the functions, drops what was not selected, and judges the rest.
#include "cli/subject.hpp"

#include <fmt/core.h>

#include <system_error>
#include <utility>

#include <manychain/error.hpp>

#include "base/messages.hpp"
#include "base/terminal_text.hpp"
#include "diagnostics/interval.hpp"
#include "diagnostics/status.hpp"
#include "draws/function.hpp"
#include "draws/read.hpp"
#include "draws/summarise.hpp"
#include "files/folder.hpp"
#include "files/run_json.hpp"

namespace mc::cli {
namespace {

/// Leaves the selected variables, and after them the functions, which may use any variable.
void apply_choices(Draws& draws, const Analysis& analysis) {
  const std::size_t given = draws.variables.size();
  for (const std::string& function : analysis.functions) detail::add_function(draws, function);
  if (analysis.variables.empty()) return;
  std::vector<bool> is_chosen(draws.variables.size());
  for (const std::string& name : analysis.variables) {
    bool is_array = false;
    for (std::size_t place = 0; place < given; ++place) {
      if (draws.variables[place].starts_with(name + '[')) is_chosen[place] = is_array = true;
    }
    if (!is_array) is_chosen[draws.index_of(name)] = true;
  }
  std::vector<std::size_t> places;
  for (std::size_t place = 0; place < is_chosen.size(); ++place) {
    if (is_chosen[place] || place >= given) places.push_back(place);
  }
  draws = detail::variables_at(draws, places);
}

std::string shape_of(const Draws& draws) {
  return fmt::format("{} x {}", detail::counted(draws.chains, "chain"), detail::counted(draws.draws, "draw"));
}

void note_divergences(std::int64_t divergences, std::int64_t all, std::string_view where, Run& run) {
  if (divergences == 0) return;
  const std::string count =
      fmt::format("{} of {} diverged{}", detail::grouped(divergences), detail::counted(all, "draw"), where);
  // The share that fails a run of our own.
  if (static_cast<double>(divergences) < 1e-4 * static_cast<double>(all)) {
    run.notices.push_back(count + ".");
  } else {
    run.warnings.push_back(count +
                           ", so part of the posterior may be unexplored. Reparameterise (non-centre a "
                           "hierarchy), or take smaller steps.");
  }
}

/// A run's draws.csv lacks its divergences, and all that its warm-up and its ladder showed.
void note_run_beside(const std::filesystem::path& file, Run& run) {
  const std::filesystem::path record = file.parent_path() / detail::run_file;
  std::error_code error;
  if (file.filename() != detail::draws_file || !std::filesystem::exists(record, error)) return;
  Run own;
  try {
    own = detail::read_run_json(record);
  } catch (const InputError& unread) {
    run.notices.emplace_back(unread.what());
    return;
  }
  note_divergences(own.divergences, own.chains * own.draws, " in the run of " + file.string(), run);
  if (!own.warnings.empty())
    add_to(run.notices, "The run of {} failed its own verdict: {}", file.string(), own.warnings.front());
}

Fit judged(detail::SavedDraws&& saved, const Request& request) {
  const Analysis& analysis = request.analysis;
  auto& [draws, sources, notices, warnings, divergences] = saved;
  apply_choices(draws, analysis);
  Summary summary =
      summarize(draws, {analysis.superchains, request.options.threads, request.options.interval});

  Run run;
  const std::string others =
      sources.size() == 1 ? "" : " and " + detail::counted(sources.size() - 1, "more file");
  run.model = {{"source", sources.front() + others},
               {"draws", fmt::format("{} of {}", shape_of(draws),
                                     detail::counted(draws.variables.size(), "variable"))}};
  run.notices = std::move(notices);
  run.warnings = detail::status_warnings(summary);
  run.warnings.insert(run.warnings.end(), warnings.begin(), warnings.end());
  note_divergences(divergences.value_or(0), static_cast<std::int64_t>(draws.chains * draws.draws), "", run);
  for (const std::string& source : sources) note_run_beside(source, run);
  if (draws.chains == 1) run.notices.emplace_back("One chain cannot show a mode that it never found.");
  for (std::string& notice : detail::status_notices(summary, draws)) run.notices.push_back(std::move(notice));
  return {std::move(run), std::move(summary), std::move(draws)};
}

}  // namespace

bool names_a_run(const Request& request) {
  std::error_code error;
  const auto has = [&](const char* file) {
    return std::filesystem::exists(request.paths.front() / file, error);
  };
  return request.paths.size() == 1 && (has(detail::run_file) || has(detail::checkpoint_file));
}

Fit own_subject(const Request& request) {
  const Analysis& analysis = request.analysis;
  if (analysis.discard || analysis.superchains) {
    refuse(
        "a run's folder has its own warm-up and superchains; for --discard or --superchains, name its "
        "draws.csv");
  }
  const Fit fit = read_fit(request.paths.front());
  Run run = fit.run();
  Draws draws = fit.draws();
  Trace trace{.statistics = {}, .prior = fit.trace().prior, .warmup = {}, .replica_paths = {}};
  if (trace.prior.variables == draws.variables) {
    for (const std::string& function : analysis.functions) detail::add_function(trace.prior, function);
  }
  apply_choices(draws, analysis);

  Summary summary;
  std::vector<std::size_t> functions;
  for (std::size_t place = 0; place < draws.variables.size(); ++place) {
    if (place + analysis.functions.size() >= draws.variables.size()) {
      functions.push_back(place);
    } else {
      summary.rows.push_back(fit.summary()[draws.variables[place]]);
    }
  }
  SummaryOptions options{.threads = request.options.threads};
  if (run.superchains >= 2 && std::cmp_less_equal(run.superchains, draws.chains))
    options.superchains = run.superchains;
  Summary added = summarize(detail::variables_at(draws, functions), options);
  summary.rows.insert(summary.rows.end(), added.rows.begin(), added.rows.end());
  detail::set_interval(summary, draws,
                       request.options.interval ? request.options.interval : fit.summary().interval);
  std::erase_if(added.rows, [](const Estimate& row) { return row.status == detail::status::constant; });
  for (std::string& warning : detail::status_warnings(added)) run.warnings.push_back(std::move(warning));

  run.model.emplace_back("stored", fmt::format("{}, thinned by {}, for functions and further tables",
                                               shape_of(draws), run.thin));
  return {std::move(run), std::move(summary), std::move(draws), {}, std::move(trace)};
}

Fit foreign_subject(const Request& request) {
  return judged(detail::read_saved_draws(request.paths, request.format, request.analysis.discard.value_or(0)),
                request);
}

Fit foreign_subject(const Request& request, const Draws& draws) {
  const std::size_t discard = request.analysis.discard.value_or(0);
  if (discard >= draws.draws)
    refuse("--discard {} leaves nothing of {}.", discard, detail::counted(draws.draws, "draw"));
  Draws kept{draws.variables, draws.chains, draws.draws - discard, {}};
  for (auto chain = draws.values.begin(); chain != draws.values.end(); chain += draws.draws)
    kept.values.insert(kept.values.end(), chain + discard, chain + draws.draws);
  return judged({std::move(kept), {"memory"}, {}, {}, {}}, request);
}

}  // namespace mc::cli
