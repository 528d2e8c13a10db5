// Scripts read these fields: add to them, but rename none.
#include "files/loo_table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "base/terminal_text.hpp"
#include "files/json_fields.hpp"

namespace mc::detail {

MC_JSON_FIELDS(Loo, elpd_loo, se, p_loo, k_limit, draws, warnings, notices, refitted, rows, pareto_k,
               pointwise);
MC_JSON_FIELDS(LooDifference, elpd_diff, se_diff);

std::string loo_text(const ComparedRuns& compared) {
  std::vector<std::size_t> order(compared.runs.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater<>(),
                           [&](std::size_t index) { return compared.runs[index].elpd_loo; });
  std::vector<std::string> names = shortened_apart(compared.names, 28);
  std::size_t width = 3;
  for (const std::string& name : names) width = std::max(width, display_width(name));
  const bool compares = order.size() > 1;
  std::string text = fmt::format("{:<{}}{:>12}{:>8}{:>8}{:>11}{:>10}{}\n", "run", width, "elpd_loo", "se",
                                 "p_loo", "largest k", "refitted", compares ? "   elpd_diff  se_diff" : "");
  for (const std::size_t index : order) {
    const Loo& run = compared.runs[index];
    text += fmt::format("{}{:{}}{:>12.1f}{:>8.1f}{:>8.1f}{:>11.2f}{:>10}", names[index], "",
                        width - display_width(names[index]), run.elpd_loo, run.se, run.p_loo,
                        std::ranges::max(run.pareto_k), run.refitted.size());
    if (compares)
      text += fmt::format("{:>12.1f}{:>9.1f}", compared.differences[index].elpd_diff,
                          compared.differences[index].se_diff);
    text += '\n';
  }
  return text;
}

std::string loo_json(const ComparedRuns& compared) {
  std::vector<std::string> lines;
  for (std::size_t index = 0; index < compared.runs.size(); ++index) {
    Loo run = compared.runs[index];
    // JSON has no infinity.
    for (double& k : run.pareto_k) k = std::min(k, std::numeric_limits<double>::max());
    Json json{{"run", compared.names[index]}};
    json.update(as_json(compared.differences[index]));
    json.update(as_json(run));
    lines.push_back(json.dump(-1, ' ', false, Json::error_handler_t::replace));
  }
  return fmt::format("[\n{}\n]\n", fmt::join(lines, ",\n"));
}

}  // namespace mc::detail
