// The parts of the page. Each gives HTML, which is empty where the run has nothing for it.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include <manychain/fit.hpp>

namespace mc::detail::report {

/// Up to this many variables get plots, and rows that show before a search.
inline constexpr std::size_t most_shown = 40;

/// Places among the summary's rows.
struct Order {
  explicit Order(const Fit& fit);

  /// The worst first if the run failed. Else the model's order, with group effects last.
  std::vector<std::size_t> shown;
  std::vector<std::string> names;  ///< as HTML, by place
};

/// The status as a badge, or nothing if it is "ok".
std::string trouble_badge(const Estimate& row);

std::string verdict_section(const Fit& fit);
std::string estimates_section(const Fit& fit, const Order& order);
std::string coefficients_section(const Fit& fit);
std::string effects_section(const Fit& fit);
std::string checks_section(const Fit& fit);
std::string models_section(const Fit& fit);
std::string modes_section(const Fit& fit, const Order& order);
std::string variables_section(const Fit& fit, const Order& order);
std::string pairs_section(const Fit& fit, const Order& order);
std::string warmup_section(const Fit& fit);
std::string tempering_section(const Fit& fit);
std::string run_section(const Fit& fit);

}  // namespace mc::detail::report
