// Scatter plots of a few variables against each other, with the divergences marked.
#include <fmt/core.h>

#include <algorithm>

#include "base/terminal_text.hpp"
#include "files/draw_blocks.hpp"
#include "report/html.hpp"
#include "report/marginal.hpp"
#include "report/plot.hpp"
#include "report/sections.hpp"

namespace mc::detail::report {
namespace {

constexpr std::size_t most_paired = 5, most_dots = 1000, most_marks = 300, label_width = 28;

std::vector<double> picked(Series series, const std::vector<std::size_t>& places) {
  std::vector<double> values;
  values.reserve(places.size());
  for (const std::size_t place : places) values.push_back(series.values[place]);
  return values;
}

/// How far the mean rank of the marked draws lies from the middle: up to 0.5.
double displacement(Series series, const std::vector<std::size_t>& dots,
                    const std::vector<std::size_t>& marks) {
  std::vector<double> others =
      picked(series, {dots.begin(), dots.begin() + std::min(dots.size(), most_marks)});
  std::erase_if(others, [](double value) { return std::isnan(value); });
  std::ranges::sort(others);
  double ranks = 0;
  for (const double value : picked(series, marks)) {
    const auto [first, last] = std::equal_range(others.begin(), others.end(), value);
    ranks += static_cast<double>((first - others.begin()) + (last - others.begin())) / 2;
  }
  return others.empty() ? 0 : std::abs(ranks / static_cast<double>(marks.size() * others.size()) - 0.5);
}

/// The variable that tells most about where the divergences are, and then the first of the page.
std::vector<std::size_t> choose_paired(const Fit& fit, const Order& order,
                                       const std::vector<std::size_t>& dots,
                                       const std::vector<std::size_t>& marks) {
  std::vector<std::size_t> chosen = order.shown;
  std::erase_if(chosen, [&](std::size_t index) { return !(fit.summary().rows[index].sd > 0); });
  if (chosen.size() <= most_paired) {
    std::ranges::sort(chosen);
    return chosen;
  }
  if (!marks.empty()) {
    std::vector<double> scores;
    scores.reserve(chosen.size());
    for (const std::size_t index : chosen) scores.push_back(displacement(fit.draws()[index], dots, marks));
    const auto telling = chosen.begin() + (std::ranges::max_element(scores) - scores.begin());
    std::rotate(chosen.begin(), telling, telling + 1);
  }
  chosen.resize(most_paired);
  return chosen;
}

struct PairedVariable {
  std::string name;
  std::vector<double> dots, marks;
  Axis axis;
};

PairedVariable paired(const Draws& draws, std::size_t index, std::string label,
                      const std::vector<std::size_t>& dots, const std::vector<std::size_t>& marks) {
  const Marginal marginal(draws[index]);
  std::vector<double> usual = picked(draws[index], dots);
  std::vector<double> marked = picked(draws[index], marks);
  Range range = marginal.scale() == Scale::log ? Range().cover(usual) : marginal.bulk();
  const Axis axis(range.cover(marked), marginal.scale(), 0.04);
  return {std::move(label), std::move(usual), std::move(marked), axis};
}

std::string pair_grid(const std::vector<PairedVariable>& variables) {
  const std::size_t side = variables.size() - 1;
  std::string html = fmt::format("<div class=scroll><div class=pairs style=\"--side:{}\">", side);
  for (std::size_t row = 1; row <= side; ++row) {
    html += fmt::format("<b class=side style=\"grid-row:{}\">{}</b>", row, variables[row].name);
    for (std::size_t column = 0; column < row; ++column) {
      const PairedVariable& x = variables[column];
      const PairedVariable& y = variables[row];
      Plot plot(x.axis, y.axis, {.width = 250, .height = 210});
      plot.dots(x.dots, y.dots, "dots");
      plot.dots(x.marks, y.marks, "dots divergent");
      html += fmt::format("<div style=\"grid-area:{}/{}\">{}</div>", row, column + 2, plot.svg("pair"));
    }
  }
  for (std::size_t column = 0; column < side; ++column)
    html += fmt::format("<b style=\"grid-area:{}/{}\">{}</b>", side + 1, column + 2, variables[column].name);
  return html + "</div></div>\n";
}

}  // namespace

std::string pairs_section(const Fit& fit, const Order& order) {
  const Draws& draws = fit.draws();
  if (draws.values.empty() || draws.variables.size() != order.shown.size()) return "";
  std::vector<std::size_t> divergent;
  if (const std::optional<Series> diverged = whole_of(fit).statistic("diverged")) {
    for (std::size_t place = 0; place < diverged->values.size(); ++place) {
      if (diverged->values[place] > 0) divergent.push_back(place);
    }
  }
  const std::vector<std::size_t> dots = scattered(draws.chains * draws.draws, most_dots);
  std::vector<std::size_t> marks = scattered(divergent.size(), most_marks);
  for (std::size_t& mark : marks) mark = divergent[mark];

  const std::vector<std::string> labels = escaped_apart(draws.variables, label_width);
  std::vector<PairedVariable> variables;
  for (const std::size_t index : choose_paired(fit, order, dots, marks))
    variables.push_back(paired(draws, index, labels[index], dots, marks));
  if (variables.size() < 2) return "";

  std::string text;
  if (variables.size() == most_paired && draws.variables.size() > most_paired) {
    const char* const chosen = fit.converged() ? "that head the table" : "that mix worst";
    text = marks.empty()
               ? fmt::format("The variables {}. ", chosen)
               : fmt::format("First the variable that best locates the divergences, then those {}. ", chosen);
  }
  if (!marks.empty()) {
    text += "Divergences that gather in one place show where the posterior is too narrow for the step size.";
  } else if (fit.run().divergences > 0) {
    text += "The run had divergences, but none is marked among the stored draws.";
  }
  const std::string some = marks.size() < divergent.size() ? grouped(marks.size()) + " of " : "";
  const std::string marked = some + counted(divergent.size(), "draw") + " just after a divergence";
  return (text.empty() ? "" : "<p>" + text + "</p>") +
         legend({{"dots", counted(dots.size(), "stored draw")},
                 {"dots divergent", marks.empty() ? "" : marked.c_str()}}) +
         pair_grid(variables);
}

}  // namespace mc::detail::report
