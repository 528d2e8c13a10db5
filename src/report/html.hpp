// Pieces of HTML. Every text that a user or a file supplies goes through `escaped`.
#pragma once

#include <cstddef>
#include <initializer_list>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace mc::detail::report {

inline constexpr std::size_t name_width = 80;

/// Safe in an element and in a quoted attribute. Beyond `width` columns its middle is cut out.
std::string escaped(std::string_view text, std::size_t width = name_width);
/// The same for names that must not look alike.
std::vector<std::string> escaped_apart(std::vector<std::string> names, std::size_t width = name_width);

std::string with_true_minus(std::string number);

/// An entry in the page's menu, with its content. One without a body is left out.
struct Section {
  std::string_view id, title;
  std::string body;
};

/// Samples of the plots' styles, each a class of report.css, with their meanings.
std::string legend(std::initializer_list<std::pair<std::string_view, std::string_view>> keys);
/// `title` and `caption` are HTML.
std::string figure(std::string_view title, std::string_view svg, std::string_view caption = {});
/// A table that scrolls sideways on a narrow screen. The first of its columns holds names.
std::string table(std::initializer_list<std::string_view> titles, std::string_view rows);

}  // namespace mc::detail::report
