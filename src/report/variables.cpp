// A row of plots for each variable that is shown.
#include <fmt/core.h>

#include <algorithm>

#include "base/terminal_text.hpp"
#include "base/workers.hpp"
#include "files/draw_blocks.hpp"
#include "report/html.hpp"
#include "report/marginal.hpp"
#include "report/sections.hpp"

namespace mc::detail::report {
namespace {

struct Subject {
  std::string heading;
  Series draws;
  std::optional<Series> prior{};
};

std::string plots_of(const Subject& subject, double thin) {
  const Marginal marginal(subject.draws);
  return fmt::format("<article><h3>{}</h3><div class=panels>{}{}{}{}</div></article>\n", subject.heading,
                     density_plot(marginal, subject.prior), trace_plot(marginal, thin), rank_plot(marginal),
                     autocorrelation_plot(marginal, thin));
}

std::string how_to_read(std::size_t chains, bool has_prior) {
  const bool few = chains <= most_single_traces;
  const auto single = [&](std::size_t line, const char* among_few, const char* among_many) {
    return !few ? among_many : line < chains ? among_few : "";
  };
  const char* ranks =
      chains == 1 ? "A row for each quarter of the chain."
      : chains <= most_rank_rows
          ? "A row for each chain."
          : "Chains are grouped by the mean of their first half, and each row counts a group's second half.";
  return "<div class=\"panels key\">" +
         figure("Density", legend({{"line main", "posterior"}, {"line prior", has_prior ? "prior" : ""}}),
                has_prior ? "A posterior that follows its prior has learnt little from the data."
                          : "The run has no draws from the prior to set beside it.") +
         figure("Trace",
                legend({{"area outer", "90%"},
                        {"area inner", "50%"},
                        {"line main", "median"},
                        {"line single c0", single(0, "chain 1", "lowest")},
                        {"line single c1", single(1, "2", "middle")},
                        {"line single c2", single(2, "3", "highest chain")},
                        {"line single c3", single(3, "4", "")}}),
                "The bands cover all stored chains, and should be level.") +
         figure("Ranks", "", fmt::format("{} Rows are flat when the chains mix.", ranks)) +
         figure("Autocorrelation", "",
                "Over all stored chains. The sooner it falls to 0, the more each draw is worth.") +
         "</div>\n";
}

}  // namespace

std::string variables_section(const Fit& fit, const Order& order) {
  const Draws& draws = fit.draws();
  const std::vector<Estimate>& rows = fit.summary().rows;
  if (draws.values.empty() || draws.variables.size() != rows.size()) return "";
  const Draws& prior = fit.trace().prior;
  const bool has_prior = !prior.values.empty();
  std::vector<Subject> subjects;
  for (const std::size_t index : std::span(order.shown).first(std::min(rows.size(), most_shown))) {
    subjects.push_back({order.names[index] + trouble_badge(rows[index]), draws[index],
                        has_prior ? find_series(prior, draws.variables[index]) : std::nullopt});
  }
  if (const auto density = whole_of(fit).statistic("log_density"))
    subjects.push_back({"<i>log density</i>", *density});

  std::vector<std::string> plots(subjects.size());
  const int threads =
      std::clamp(std::min(fit.run().threads, usable_cores()), 1, static_cast<int>(plots.size()));
  Workers(threads).for_each(std::ssize(plots), [&](std::int64_t index, int /*worker*/) {
    plots[index] = plots_of(subjects[index], static_cast<double>(fit.run().thin));
  });

  std::string html = fmt::format("<p>{}rom {} of {}.</p>",
                                 rows.size() > most_shown ? fmt::format("The {} {} of {} variables, f",
                                                                        fit.converged() ? "first" : "worst",
                                                                        most_shown, grouped(rows.size()))
                                                          : "F",
                                 counted(draws.draws, "stored draw"),
                                 (draws.chains > 1 ? "each of " : "") + counted(draws.chains, "chain"));
  html += how_to_read(draws.chains, has_prior);
  for (const std::string& row : plots) html += row;
  return html;
}

}  // namespace mc::detail::report
