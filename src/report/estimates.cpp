// The table of the variables.
#include <fmt/core.h>

#include "base/digits.hpp"
#include "base/terminal_text.hpp"
#include "diagnostics/interval.hpp"
#include "files/figures.hpp"
#include "report/html.hpp"
#include "report/sections.hpp"

namespace mc::detail::report {
namespace {

std::string estimate_row(const Estimate& row, std::string_view name, bool hidden, bool has_interval) {
  const double spread = quantile_scale(row);
  std::string html = fmt::format("<tr{}><th>{}<td>{}", hidden ? " hidden" : "", name,
                                 has_trouble(row) ? trouble_badge(row) : row.status);
  for (const std::string& cell :
       {to_scale(row.mean, row.sd, 3), to_scale(row.sd, row.sd, 3), to_scale(row.mcse_mean, row.mcse_mean, 2),
        to_scale(has_interval ? row.lower : row.q5, spread, 3), to_scale(row.median, spread, 3),
        to_scale(has_interval ? row.upper : row.q95, spread, 3), sample_size_text(row.ess_mean),
        sample_size_text(row.ess_sd), sample_size_text(row.ess_bulk), sample_size_text(row.ess_tail),
        rhat_text(row.rhat_nested), rhat_text(row.rhat)}) {
    html.append("<td>").append(with_true_minus(cell));
  }
  return html + "\n";
}

}  // namespace

std::string trouble_badge(const Estimate& row) {
  if (!has_trouble(row)) return "";
  return fmt::format("<mark{}>{}</mark>", row.sd == 0 ? " class=mild" : "", escaped(row.status));
}

std::string estimates_section(const Fit& fit, const Order& order) {
  const std::size_t count = order.shown.size();
  if (count == 0) return "";
  constexpr std::size_t most_bytes = 2'000'000;
  const std::size_t visible = count > most_shown ? most_shown / 2 : count;
  std::string rows;
  std::size_t listed = 0;
  for (; listed < count && rows.size() < most_bytes; ++listed) {
    const std::size_t place = order.shown[listed];
    rows += estimate_row(fit.summary().rows[place], order.names[place], listed >= visible,
                         fit.summary().interval.has_value());
  }

  std::string html = fmt::format("<p>{}{}.", counted(count, "variable"),
                                 !fit.converged() && count > 1 ? ", the worst first" : "");
  if (listed < count)
    html += fmt::format(" This page lists {}, and summary.csv has them all.", grouped(listed));
  html += "</p>";
  if (visible < count) {
    html += fmt::format(
        "<p class=controls><input type=search id=find placeholder=\"Find a name or status\" aria-label=Find> "
        "<output id=found>Showing {} of {}</output> <button id=more>Show more</button></p>",
        visible, grouped(listed));
  }
  const auto ends = interval_ends(fit.summary().interval.value_or(0.9));
  return html +
         table(
             {"variable", "status", "mean", "sd", "MCSE", ends[0] + "%", "median", ends[1] + "%",
              "ESS<br>mean", "ESS<br>sd", "ESS<br>bulk", "ESS<br>tail", "R-hat<br>nested", "R-hat<br>split"},
             rows) +
         "<p class=caption>MCSE is the Monte Carlo standard error of the mean. The quantiles, the bulk and "
         "tail ESS and the split R-hat use the stored draws, and the rest every draw. On short chains the "
         "split R-hat exceeds 1 even in a sound run: go by the nested one.</p>";
}

}  // namespace mc::detail::report
