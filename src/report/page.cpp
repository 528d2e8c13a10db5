// Puts the sections together.
#include "report/page.hpp"

#include <fmt/core.h>

#include <manychain/report.hpp>

#include "base/pending_file.hpp"
#include "report/html.hpp"
#include "report/sections.hpp"
#include "report_assets.hpp"

namespace mc {

std::string detail::report_page(const Fit& fit) {
  using namespace report;
  const Order order(fit);
  const Section sections[] = {{"estimates", "Estimates", estimates_section(fit, order)},
                              {"coefficients", "Coefficients", coefficients_section(fit)},
                              {"effects", "Effects", effects_section(fit)},
                              {"checks", "Checks", checks_section(fit)},
                              {"models", "Models", models_section(fit)},
                              {"modes", "Modes", modes_section(fit, order)},
                              {"variables", "Variables", variables_section(fit, order)},
                              {"pairs", "Pairs", pairs_section(fit, order)},
                              {"warmup", "Warm-up", warmup_section(fit)},
                              {"tempering", "Tempering", tempering_section(fit)},
                              {"run", "The run", run_section(fit)}};
  std::string menu;
  std::string body;
  for (const auto& [id, title, html] : sections) {
    if (html.empty()) continue;
    menu += fmt::format("<a href=\"#{}\">{}</a>", id, title);
    body += fmt::format("<section id={}><h2>{}</h2>\n{}</section>\n", id, title, html);
  }
  const Run::Texts& model = fit.run().model;
  const std::string subject = model.empty() ? "A run" : report::escaped(model.front().second, 160);
  // The policy forbids every request, and the empty icon keeps a browser from asking for one.
  return fmt::format(R"(<!DOCTYPE html>
<html lang=en><head><meta charset=utf-8>
<meta http-equiv=Content-Security-Policy content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:">
<meta name=viewport content="width=device-width, initial-scale=1">
<link rel=icon href="data:,"><title>{0}: manychain report</title>
<style>{1}</style></head><body>
<header id=verdict><p class=subject>{0}</p>
{2}</header>
<nav><a href="#verdict">Verdict</a>{3}</nav>
<main>{4}</main>
<footer>Written by manychain {5}</footer>
<script>{6}</script></body></html>
)",
                     subject, page_style, verdict_section(fit), menu, body, MANYCHAIN_VERSION, page_script);
}

void write_report(const Fit& fit, const std::filesystem::path& file) {
  detail::PendingFile page(file);
  page.write(detail::report_page(fit));
  page.publish();
}

}  // namespace mc
