// The table of any sampler's draws, and its warnings.
#include "draws/summarise.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include <manychain/diagnostics.hpp>

#include "base/messages.hpp"
#include "base/terminal_text.hpp"
#include "base/workers.hpp"
#include "diagnostics/interval.hpp"
#include "diagnostics/status.hpp"
#include "diagnostics/stored.hpp"

namespace mc::detail {
namespace {

/// "a, b, c and 7 more", the lowest ESS first.
std::string worst_names(std::vector<const Estimate*> rows) {
  constexpr std::size_t most_names = 3;
  const auto ess = [](const Estimate* row) { return row->ess_bulk > 0 ? row->ess_bulk : 0; };
  std::ranges::stable_sort(rows, [&](auto* a, auto* b) { return ess(a) < ess(b); });
  std::string text = rows.front()->variable;
  for (std::size_t index = 1; index < std::min(rows.size(), most_names); ++index)
    text.append(index + 1 == rows.size() ? " and " : ", ").append(rows[index]->variable);
  return rows.size() > most_names ? fmt::format("{} and {} more", text, rows.size() - most_names) : text;
}

}  // namespace

void for_each_variable(std::size_t variables, std::optional<int> threads,
                       const std::function<void(std::size_t)>& job) {
  if (threads && *threads < 1) refuse("--threads must be at least 1, but is {}", *threads);
  const auto count = std::clamp<std::size_t>(variables, 1, threads.value_or(usable_cores()));
  Workers(static_cast<int>(count))
      .for_each(static_cast<std::int64_t>(variables),
                [&](std::int64_t index, int /*worker*/) { job(static_cast<std::size_t>(index)); });
}

std::vector<std::string> status_warnings(const Summary& summary) {
  std::vector<std::string> warnings;
  for (const std::string_view word : status::faults) {
    std::vector<const Estimate*> rows;
    for (const Estimate& row : summary.rows) {
      if (row.status == word) rows.push_back(&row);
    }
    if (rows.empty() || (word == status::constant && rows.size() < summary.rows.size())) continue;
    warnings.push_back(status::warning(word, worst_names(std::move(rows))));
  }
  return warnings;
}

std::vector<std::string> status_notices(const Summary& summary, const Draws& draws) {
  const StatusLimits limits = limits_for(summary.rows.size(), draws.chains, draws.draws);
  bool by_chance = false, by_forgetting = false;
  for (const Estimate& row : summary.rows) {
    if (row.status != status::ok) continue;
    const double ess = std::fmin(row.ess_mean, std::fmin(row.ess_bulk, row.ess_tail));
    by_chance =
        by_chance || ess < status::enough_ess || (row.rhat > status::largest_rhat && row.rhat <= limits.rhat);
    by_forgetting = by_forgetting || row.rhat > limits.rhat;
  }
  std::vector<std::string> notices;
  if (by_chance) {
    add_to(notices,
           "The worst of {} is worse than the rest by chance, so an R-hat up to {:.3f} and an ESS "
           "down to {:.0f} pass here.",
           counted(std::ssize(summary.rows), "variable"), limits.rhat, limits.ess);
  }
  if (by_forgetting) {
    add_to(notices,
           "An R-hat above {} passes here, since the chains are many and short, and have forgotten "
           "their starts.",
           status::largest_rhat);
  }
  return notices;
}

}  // namespace mc::detail

mc::Summary mc::summarize(const Draws& draws, const SummaryOptions& options) {
  const std::size_t variables = draws.variables.size();
  if (draws.values.size() != variables * draws.chains * draws.draws) {
    refuse("The draws hold {} values, and not {} variables x {} chains x {} draws", draws.values.size(),
           variables, draws.chains, draws.draws);
  }
  if (options.superchains && (*options.superchains < 2 || *options.superchains > draws.chains)) {
    refuse("--superchains must be from 2 to the number of chains, {}, but is {}", draws.chains,
           *options.superchains);
  }
  if (options.interval && !(*options.interval > 0 && *options.interval < 1))
    refuse("--interval is a share between 0 and 1, such as 0.95, and not {}", *options.interval);
  Summary summary{std::vector<Estimate>(variables)};
  const detail::StatusLimits limits = detail::limits_for(variables, draws.chains, draws.draws);
  detail::for_each_variable(variables, options.threads, [&](std::size_t index) {
    Estimate& row = summary.rows[index] = detail::estimate_from_stored(draws[index], limits);
    row.variable = draws.variables[index];
    if (options.superchains) row.rhat_nested = rhat_nested(draws[index], *options.superchains);
  });
  detail::set_interval(summary, draws, options.interval);
  return summary;
}
