// The verdict, and how the run was made.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/digits.hpp"
#include "base/terminal_text.hpp"
#include "files/figures.hpp"
#include "report/html.hpp"
#include "report/sections.hpp"

namespace mc::detail::report {
namespace {

constexpr std::size_t sentence_width = 800;

/// The first of a list that may be of any length, as `html` writes each. run.json has the rest.
template <class Item, class Html>
std::string first_items(const std::vector<Item>& items, std::string_view tag, const Html& html) {
  constexpr std::size_t most_bytes = 20'000;
  std::string list;
  for (std::size_t index = 0; index < items.size(); ++index) {
    if (index == most_shown || list.size() > most_bytes)
      return list + fmt::format("{}and {} more in run.json", tag, grouped(items.size() - index));
    list += html(items[index]);
  }
  return list;
}

/// Options are set as code, which also keeps them from breaking at their hyphens.
std::string sentence(const std::string& text) {
  std::string html = escaped(text, sentence_width);
  for (std::size_t at = 0; (at = html.find(" --", at)) != std::string::npos; ++at) {
    html.insert(std::min(html.find_first_not_of("-abcdefghijklmnopqrstuvwxyz", at + 1), html.size()),
                "</code>");
    html.insert(at + 1, "<code>");
  }
  return "<li>" + html;
}

std::string fact(std::string_view title, std::string_view html) {
  return fmt::format("<div><dt>{}<dd>{}</div>", title, html);
}

std::string text_fact(const std::pair<std::string, std::string>& entry) {
  return fact(escaped(entry.first), escaped(entry.second, sentence_width));
}

std::string measurement_text(const Measurement& value) {
  return fmt::format("{} \u00B1 {}", with_true_minus(to_scale(value.estimate, value.se, 2)),
                     to_scale(value.se, value.se, 2));
}

std::string headline_facts(const Fit& fit) {
  const Run& run = fit.run();
  const Estimate worst = worst_figures(fit);
  std::string html = fact("chains \u00D7 draws", grouped(run.chains) + " \u00D7 " + grouped(run.draws));
  html += fact("smallest ESS of a mean", sample_size_text(worst.ess_mean)) +
          fact("smallest ESS of an sd", sample_size_text(worst.ess_sd));
  html += std::isnan(worst.rhat_nested) ? fact("largest R-hat", rhat_text(worst.rhat))
                                        : fact("largest nested R-hat", rhat_text(worst.rhat_nested));
  html +=
      fact("divergences", grouped(run.divergences)) + fact("acceptance", to_scale(run.acceptance, 0.1, 2));
  if (run.log_evidence) {
    html +=
        fact("log evidence, by " + escaped(run.log_evidence->method), measurement_text(*run.log_evidence));
  }
  if (run.evidence_check)
    html += fact("checked by " + escaped(run.evidence_check->method), measurement_text(*run.evidence_check));
  if (run.tail_probability) html += fact("tail probability", measurement_text(*run.tail_probability));
  return "<dl class=headline>" + html + "</dl>\n";
}

std::string part_row(const Run::Part& part) {
  return fmt::format("<tr><th>{}<td>{}<td>{}<td>{}", escaped(part.name), to_scale(part.acceptance, 0.1, 3),
                     to_scale(part.share, 0.1, 2),
                     std::isnan(part.step_size) ? "" : to_scale(part.step_size, part.step_size, 3));
}

std::string settings_facts(const Run& run) {
  std::string html = fact("move", name(run.move)) + fact("seed", std::to_string(run.seed));
  html += fact("device", fmt::format("{} ({}, {} precision)", escaped(run.device), name(run.backend),
                                     name(run.precision)));
  html += fact("chains", grouped(run.chains) + " in " + counted(run.superchains, "superchain"));
  html += fact("iterations", fmt::format("{} of warm-up, then {}", grouped(run.warmup), grouped(run.draws)));
  if (run.thin > 1) html += fact("stored", fmt::format("one draw in {}", grouped(run.thin)));
  if (run.until_ess) html += fact("until ESS", sample_size_text(*run.until_ess));
  if (run.until_mcse) html += fact("until MCSE", fmt::format("{:g}", *run.until_mcse));
  if (run.max_seconds) html += fact("at most", fmt::format("{:g} s", *run.max_seconds));
  if (run.step_size > 0) html += fact("step size", to_scale(run.step_size, run.step_size, 3));
  if (!run.metric.empty()) html += fact("metric", escaped(run.metric));
  if (!run.map.empty()) html += fact("learned map", escaped(run.map));
  if (run.tempering) html += fact("swaps", escaped(run.tempering->swaps));
  if (run.particles) html += fact("particles", escaped(particles_text(*run.particles)));
  if (run.reference) html += fact("reference", reference_text(*run.reference));
  if (run.nan_rejections > 0) html += fact("NaN proposals", grouped(run.nan_rejections));
  html += fact("evaluations", fmt::format("{} in warm-up, {} in sampling", grouped(run.evaluations.warmup),
                                          grouped(run.evaluations.sampling)));
  return html + fact("seconds", fmt::format("{:.2f} compiling, {:.2f} in warm-up, {:.2f} sampling",
                                            run.seconds.compile, run.seconds.warmup, run.seconds.sampling));
}

}  // namespace

std::string verdict_section(const Fit& fit) {
  const Run& run = fit.run();
  std::string html;
  if (fit.converged()) {
    html =
        "<div class=\"verdict good\"><h1>Converged</h1><p>The run passed every check, so you can use the "
        "estimates below. Each mean is good to about twice its MCSE; for more digits, raise "
        "<code>--until-ess</code>.";
    if (run.mixing) html += " The chains differ at most " + excess_text(*run.mixing) + ".";
    if (!run.tempering && !run.particles && !run.coalescence) {
      html +=
          " No check sees a mode that no chain found: if there may be others, try <code>--tempering</code>.";
    }
    if (run.log_evidence && (run.tempering || run.particles)) html += std::string(" ") + unseen_modes_text;
    html += "</p>";
  } else {
    html = "<div class=\"verdict bad\"><h1>Not converged: do not trust these results</h1><ul>" +
           first_items(run.warnings, "<li>", sentence) + "</ul>";
  }
  html += "</div>\n" + headline_facts(fit);
  if (!run.notices.empty())
    html += "<ul class=notices>" + first_items(run.notices, "<li>", sentence) + "</ul>\n";
  return html;
}

std::string run_section(const Fit& fit) {
  const Run& run = fit.run();
  std::string html = "<div class=columns><div><h4>Settings</h4><dl class=facts>" +
                     first_items(run.model, "<dd>", text_fact) + settings_facts(run) + "</dl></div><div>";
  if (!run.parts.empty()) {
    html +=
        "<h4>Parts of the sampler</h4>" + table({"part", "acceptance", "share of iterations", "step size"},
                                                first_items(run.parts, "<tr><th>", part_row));
  }
  if (run.coalescence) {
    html += "<h4>Coalescence times</h4><p>By " + escaped(run.coalescence->method) + ".</p>" +
            table({"sweeps", "draws", "share so far"}, coalescence_rows(*run.coalescence));
  }
  if (!run.priors.empty())
    html += "<h4>Priors</h4><dl class=facts>" + first_items(run.priors, "<dd>", text_fact) + "</dl>";
  return html + "</div></div>\n";
}

}  // namespace mc::detail::report
