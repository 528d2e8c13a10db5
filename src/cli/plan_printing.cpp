// The bytes come first on their lines, for scripts.
#include "cli/plan_printing.hpp"

#include <fmt/core.h>

#include "base/terminal_text.hpp"
#include "cli/heading.hpp"

namespace mc::cli {

void print_plan(const detail::Plan& plan) {
  std::string shared = detail::counted(plan.members, "GPU");
  if (plan.backend == Backend::cpu) {
    shared = (plan.members > 1 ? detail::counted(plan.members, "rank") + " of " : "") +
             detail::counted(plan.threads, "thread");
  }
  print_heading_line("Backend", fmt::format("{}: {}, {}", name(plan.backend), plan.device, shared));
  print_heading_line("Move", name(plan.move));
  print_heading_line(
      "Chains", fmt::format("{}{}", plan.sizes.chains,
                            plan.rungs == 1
                                ? ""
                                : fmt::format(", on {} rungs{}", plan.rungs,
                                              plan.per_rung ? " until warm-up has tuned their number" : "")));
  print_heading_line("Keep", plan.sizes.keep != keep_all ? fmt::format("at most {} draws", plan.sizes.keep)
                             : plan.sizes.window > 0     ? "all draws, streamed to the disk"
                                                         : "all draws, in memory");
  for (const auto& [label, kind] :
       {std::pair("Host", &detail::Bytes::host), std::pair("Device", &detail::Bytes::device),
        std::pair("Disk", &detail::Bytes::disk)}) {
    std::string text = fmt::format("{:.0f} bytes ({:.3g} GB)", plan.bytes.*kind, plan.bytes.*kind / 1e9);
    for (const auto& [more, unit] :
         {std::pair(plan.per_rung, "rung"), std::pair(plan.per_draw, "draw a chain")}) {
      if (more && (*more).*kind > 0)
        text += fmt::format(", and {:.0f} for each further {}", (*more).*kind, unit);
    }
    print_heading_line(label, text);
  }
}

}  // namespace mc::cli
