// What the commands print.
#pragma once

#include <iostream>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include <manychain/devices.hpp>
#include <manychain/fit.hpp>
#include <manychain/optimum.hpp>

#include "base/terminal_text.hpp"
#include "cli/request.hpp"
#include "run/plan.hpp"

namespace mc::cli {

/// Prints each notice once, as soon as it is known.
class NoticePrinter {
 public:
  explicit NoticePrinter(const Request& request) : speaks_(!request.quiet && request.leads()) {}

  void print(const std::vector<std::string>& notices) {
    for (const std::string& notice : notices) {
      if (speaks_ && printed_.insert(notice).second)
        std::cerr << "Notice: " + detail::printable(notice) + "\n";
    }
  }

 private:
  bool speaks_;
  std::set<std::string> printed_;
};

/// The lines above the table, which say how a run was made.
void print_heading(const Run& run);
void print_heading_line(std::string_view label, std::string_view text);
/// What --dry-run prints. The bytes come first on their lines, for scripts.
void print_plan(const detail::Plan& plan);

/// The heading, the table and the verdict on standard output; warnings on standard error.
/// `further_tables` go between the table and the verdict.
void print_fit(const Fit& fit, std::string_view further_tables = {});
/// The same for another sampler's draws, whose run has only `model`, `notices` and `warnings`.
void print_foreign_fit(const Fit& fit, std::string_view further_tables);
void print_optimum(const Optimum& optimum);

void print_devices(const std::vector<DeviceInfo>& devices);
void print_error(std::string_view message);

}  // namespace mc::cli
