// Escapes text, and writes the page's recurring elements.
#include "report/html.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/terminal_text.hpp"

namespace mc::detail::report {

namespace {

std::string as_html(std::string_view visible, std::size_t most_bytes) {
  // Combining marks take no columns, and the page's size must stay bounded.
  const std::string bounded =
      visible.size() > most_bytes ? printable(visible.substr(0, most_bytes)) : std::string(visible);
  std::string html;
  for (const char letter : bounded) {
    switch (letter) {
      case '&': html += "&amp;"; break;
      case '<': html += "&lt;"; break;
      case '>': html += "&gt;"; break;
      case '"': html += "&quot;"; break;
      default: html += letter;
    }
  }
  return html;
}

}  // namespace

std::string escaped(std::string_view text, std::size_t width) {
  return as_html(shortened(printable(text), width), 4 * width);
}

std::vector<std::string> escaped_apart(std::vector<std::string> names, std::size_t width) {
  for (std::string& name : names) name = printable(name);
  names = shortened_apart(names, width);
  for (std::string& name : names) name = as_html(name, 4 * std::max(width, name_width));
  return names;
}

std::string with_true_minus(std::string number) {
  return number.starts_with('-') ? number.replace(0, 1, "\u2212") : number;
}

std::string legend(std::initializer_list<std::pair<std::string_view, std::string_view>> keys) {
  std::string html = "<p class=legend>";
  for (const auto& [style, meaning] : keys) {
    if (meaning.empty()) continue;
    const char* shape = style.starts_with("area")   ? "M0 1h20v10H0z"
                        : style.starts_with("dots") ? "M10 6h0"
                                                    : "M0 6h20";
    html += fmt::format(R"(<span><svg viewBox="0 0 20 12"><path class="{}" d="{}"/></svg>{}</span>)", style,
                        shape, meaning);
  }
  return html + "</p>\n";
}

std::string figure(std::string_view title, std::string_view svg, std::string_view caption) {
  return fmt::format("<figure><h4>{}</h4>{}{}</figure>\n", title, svg,
                     caption.empty() ? "" : fmt::format("<figcaption>{}</figcaption>", caption));
}

std::string table(std::initializer_list<std::string_view> titles, std::string_view rows) {
  std::string html = "<div class=scroll><table><thead><tr>";
  for (const std::string_view title : titles) html.append("<th scope=col>").append(title);
  return html.append("<tbody>\n").append(rows).append("</table></div>\n");
}

}  // namespace mc::detail::report
