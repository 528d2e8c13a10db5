// One panel as SVG. It is drawn here and not by a script, so that it prints and can be copied as it is.
#pragma once

#include <array>
#include <span>
#include <string>
#include <string_view>

#include "report/axis.hpp"

namespace mc::detail::report {

using Values = std::span<const double>;

/// In the units of the SVG, which are pixels on a wide screen.
struct Frame {
  double width = 270, height = 170;
  bool labels_x = true, labels_y = true;
  double left = 44, bottom = 34, top = 12, right = 14;  ///< margins
};

/// For a panel of three across the page.
inline constexpr Frame wide_frame{.width = 360, .height = 240, .left = 52};

/// A `style` names classes of report.css. A line breaks where a value is not finite.
class Plot {
 public:
  Plot(const Axis& x, const Axis& y, const Frame& frame = {}) : x_(x), y_(y), frame_(frame) {}

  void line(Values x, Values y, std::string_view style);
  /// A level line across the panel.
  void rule(double y, std::string_view style = "line guide");
  void band(Values x, Values low, Values high, std::string_view style);
  /// A bar of this `width` at each x, from `base`.
  void bars(Values x, Values y, double width, double base, std::string_view style);
  /// Those outside the panel are left out.
  void dots(Values x, Values y, std::string_view style);
  /// A median with two intervals at each place, from five rising quantiles. `colour` is a further class.
  void intervals(Values places, const std::array<std::vector<double>, 5>& quantiles, bool lie_level,
                 const std::string& colour = "");
  /// In place of the ticks of the x axis, at whole steps from `first`.
  void label_columns(std::span<const std::string> names, double first);
  /// In place of the ticks of the y axis. `html` is escaped already, as are the texts below.
  void label_row(double y, std::string_view html);

  /// `kind` is the panel's class, and its name for screen readers.
  std::string svg(std::string_view kind, std::string_view x_title = {}, std::string_view y_title = {}) const;
  /// A panel that says why it has nothing to show.
  static std::string blank(std::string_view reason);

 private:
  double across(double x) const;
  double down(double y) const;
  void add_path(std::string_view style, std::string_view outline);
  std::string axes(std::string_view x_title) const;

  Axis x_, y_;
  Frame frame_;
  std::string marks_;
};

}  // namespace mc::detail::report
