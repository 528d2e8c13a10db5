// Turns data into paths. No path has more than about a thousand points, which bounds the page.
#include "report/plot.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "report/html.hpp"

namespace mc::detail::report {
namespace {

std::size_t stride_for(Values values) { return values.size() / 1024 + 1; }

/// To a tenth, as whole numbers: formatting the doubles was a fifth of the report's time. It is within the
/// frame.
void add_coordinate(std::string& outline, char command, double value) {
  const auto tenths = static_cast<unsigned>(std::lrint(10 * value));
  const fmt::format_int whole(tenths / 10);
  outline.append(1, command).append(whole.data(), whole.size()).append(1, '.');
  outline.push_back(static_cast<char>('0' + tenths % 10));
}

void add_point(std::string& outline, char command, double x, double y) {
  add_coordinate(outline, command, x);
  add_coordinate(outline, ' ', y);
}

/// What lies outside goes to the edge, and so does the log of 0.
double within_panel(double fraction) { return fraction > 0 ? std::min(fraction, 1.0) : 0; }

std::string label(double x, double y, std::string_view style, std::string_view html) {
  return fmt::format(R"(<text x="{:.1f}" y="{:.1f}" class="{}">{}</text>)", x, y, style, html);
}

}  // namespace

double Plot::across(double x) const {
  return frame_.left + within_panel(x_.fraction(x)) * (frame_.width - frame_.left - frame_.right);
}

double Plot::down(double y) const {
  return frame_.top + (1 - within_panel(y_.fraction(y))) * (frame_.height - frame_.top - frame_.bottom);
}

void Plot::add_path(std::string_view style, std::string_view outline) {
  if (!outline.empty()) marks_ += fmt::format(R"(<path class="{}" d="{}"/>)", style, outline);
}

void Plot::line(Values x, Values y, std::string_view style) {
  std::string outline;
  bool joined = false;
  for (std::size_t index = 0; index < x.size(); index += stride_for(x)) {
    const bool finite = std::isfinite(x[index]) && std::isfinite(y[index]);
    if (finite) add_point(outline, joined ? 'L' : 'M', across(x[index]), down(y[index]));
    if (finite && !joined) outline += "h0";  // shows a lone point
    joined = finite;
  }
  add_path(style, outline);
}

void Plot::rule(double y, std::string_view style) {
  add_path(style, fmt::format("M{} {:.1f}H{}", frame_.left, down(y), frame_.width - frame_.right));
}

void Plot::band(Values x, Values low, Values high, std::string_view style) {
  std::vector<std::size_t> shown;
  for (std::size_t index = 0; index < x.size(); index += stride_for(x)) {
    if (std::isfinite(low[index]) && std::isfinite(high[index])) shown.push_back(index);
  }
  std::string outline;
  for (const std::size_t at : shown)
    add_point(outline, outline.empty() ? 'M' : ' ', across(x[at]), down(low[at]));
  for (auto at = shown.rbegin(); at != shown.rend(); ++at)
    add_point(outline, ' ', across(x[*at]), down(high[*at]));
  add_path(style, outline);
}

void Plot::bars(Values x, Values y, double width, double base, std::string_view style) {
  std::string outline;
  for (std::size_t index = 0; index < x.size(); index += stride_for(x)) {
    if (!std::isfinite(y[index]) || y[index] == base) continue;
    add_point(outline, 'M', across(x[index] - width / 2), down(base));
    add_coordinate(outline, 'V', down(y[index]));
    add_coordinate(outline, 'H', across(x[index] + width / 2));
    add_coordinate(outline, 'V', down(base));
    outline += 'z';
  }
  add_path(style, outline);
}

void Plot::dots(Values x, Values y, std::string_view style) {
  // Within one path overlapping dots do not darken, so they are dealt out to several.
  std::vector<std::string> layers(std::min<std::size_t>(x.size() / 50 + 1, 12));
  const auto inside = [](double fraction) { return fraction >= 0 && fraction <= 1; };
  for (std::size_t index = 0, count = 0; index < x.size(); index += stride_for(x)) {
    if (!inside(x_.fraction(x[index])) || !inside(y_.fraction(y[index]))) continue;
    std::string& layer = layers[count++ % layers.size()];
    add_point(layer, 'M', across(x[index]), down(y[index]));
    layer += "h0";
  }
  for (const std::string& layer : layers) add_path(style, layer);
}

void Plot::intervals(Values places, const std::array<std::vector<double>, 5>& quantiles, bool lie_level,
                     const std::string& colour) {
  for (const auto& [low, style] : {std::pair(0, "line"), {1, "line thick"}, {2, "line median"}}) {
    std::string outline;
    for (std::size_t k = 0; k < places.size(); ++k) {
      for (const auto& [command, end] :
           {std::pair('M', quantiles.at(low)[k]), {'L', quantiles.at(4 - low)[k]}})
        add_point(outline, command, across(lie_level ? end : places[k]), down(lie_level ? places[k] : end));
    }
    add_path(style + colour, outline);
  }
}

void Plot::label_columns(std::span<const std::string> names, double first) {
  constexpr double letter_width = 6;
  const auto count = static_cast<double>(names.size());
  const auto room =
      static_cast<std::size_t>((frame_.width - frame_.left - frame_.right) / (count + 0.2) / letter_width);
  const bool is_crowded =
      std::ranges::any_of(names, [&](const std::string& name) { return name.size() > room; });
  // Crowded ones take turns on two lines.
  const std::vector<std::string> shown =
      escaped_apart({names.begin(), names.end()}, std::max<std::size_t>((is_crowded ? 2 : 1) * room, 4));
  for (std::size_t k = 0; k < shown.size(); ++k)
    marks_ += label(across(first + static_cast<double>(k)),
                    frame_.height - frame_.bottom + (is_crowded ? 10 + 10 * static_cast<double>(k % 2) : 15),
                    "x", shown[k]);
}

void Plot::label_row(double y, std::string_view html) {
  marks_ += label(frame_.left - 6, down(y), "y", html);
}

std::string Plot::axes(std::string_view x_title) const {
  const double floor = frame_.height - frame_.bottom;
  const double right = frame_.width - frame_.right;
  std::string outline = fmt::format("M{} {}V{}H{}", frame_.left, frame_.top, floor, right);
  std::string labels;
  if (frame_.labels_x) {
    const Axis::Ticks ticks = x_.ticks(std::clamp(static_cast<int>(right - frame_.left) / 40, 4, 8));
    for (const auto& [fraction, text] : ticks.ticks) {
      const double x = frame_.left + fraction * (right - frame_.left);
      outline += fmt::format("M{:.1f} {}v3", x, floor);
      labels += label(x, floor + 15, "x", text);
    }
    const std::string title = fmt::format("{} {}", x_title, ticks.note);
    if (title != " ") labels += label((frame_.left + right) / 2, floor + 30, "x", title);
  } else if (!x_title.empty()) {
    labels += label((frame_.left + right) / 2, floor + 32, "x", x_title);
  }
  if (frame_.labels_y) {
    const Axis::Ticks ticks = y_.ticks(std::clamp(static_cast<int>(floor - frame_.top) / 24, 5, 7));
    for (const auto& [fraction, text] : ticks.ticks) {
      const double y = floor - fraction * (floor - frame_.top);
      outline += fmt::format("M{} {:.1f}h-3", frame_.left, y);
      labels += label(frame_.left - 6, y, "y", text);
    }
    if (!ticks.note.empty()) labels += label(frame_.left + 3, frame_.top - 2, "note", ticks.note);
  }
  return fmt::format(R"(<path class="axis" d="{}"/>{})", outline, labels);
}

std::string Plot::svg(std::string_view kind, std::string_view x_title, std::string_view y_title) const {
  const std::string side =
      y_title.empty()
          ? ""
          : fmt::format(R"svg(<text transform="translate(9 {}) rotate(-90)" class="x">{}</text>)svg",
                        (frame_.top + frame_.height - frame_.bottom) / 2, y_title);
  return fmt::format(
      R"(<svg class="plot {0}" role="img" aria-label="{0} plot" viewBox="0 0 {1} {2}">{3}{4}{5}</svg>)", kind,
      frame_.width, frame_.height, marks_, axes(x_title), side);
}

std::string Plot::blank(std::string_view reason) { return fmt::format("<p class=blank>{}</p>", reason); }

}  // namespace mc::detail::report
