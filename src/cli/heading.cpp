// Lays out the lines that say how a run was made, or would be.
#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <cmath>
#include <iostream>
#include <string>

#include "base/terminal_text.hpp"
#include "cli/printing.hpp"
#include "files/figures.hpp"

namespace mc::cli {
namespace {

/// Parameters that share a prior share a line.
void print_priors(const Run::Texts& priors) {
  constexpr std::size_t most_lines = 8;
  constexpr std::size_t most_names = 4;
  std::vector<std::pair<std::string_view, std::vector<std::string_view>>> groups;
  std::int64_t left_out = 0;
  for (const auto& entry : priors) {
    const auto group =
        std::ranges::find_if(groups, [&](const auto& other) { return other.first == entry.second; });
    if (group != groups.end()) {
      group->second.emplace_back(entry.first);
    } else if (groups.size() < most_lines) {
      groups.emplace_back(entry.second, std::vector<std::string_view>{entry.first});
    } else {
      ++left_out;
    }
  }
  std::string_view label = "Priors";
  for (const auto& [prior, names] : groups) {
    const std::size_t shown = names.size() <= most_names ? names.size() : most_names - 1;
    std::string text(names.front());
    for (std::size_t index = 1; index < shown; ++index) text.append(", ").append(names[index]);
    if (shown < names.size()) text += fmt::format(" and {} more", names.size() - shown);
    print_heading_line(std::exchange(label, ""), fmt::format("{} ~ {}", text, prior));
  }
  if (left_out > 0) print_heading_line("", fmt::format("... {} more in run.json", detail::grouped(left_out)));
}

void print_tempering(const TemperingResult& tempering) {
  const auto [lowest, highest] = std::ranges::minmax_element(tempering.swap_rates);
  print_heading_line(
      "Ladder",
      fmt::format("{} rungs on the {}, from the power {:.3g}; barrier {:.2f}; swap rates {:.2f} to {:.2f}",
                  tempering.ladder.size(), name(tempering.tempered), tempering.ladder.front(),
                  tempering.barrier, *lowest, *highest));
  const std::string predicted =
      std::isnan(tempering.predicted_round_trips)
          ? ""
          : fmt::format(", of {} predicted for perfect moves",
                        detail::grouped(std::llround(tempering.predicted_round_trips)));
  print_heading_line("", fmt::format("{}: {}{}", tempering.swaps,
                                     detail::counted(tempering.round_trips, "round trip"), predicted));
}

}  // namespace

void print_heading_line(std::string_view label, std::string_view text) {
  std::string lead = fmt::format("{:<8} ", detail::printable(label));
  lead.front() = static_cast<char>(std::toupper(static_cast<unsigned char>(lead.front())));
  std::cout << detail::wrapped(lead, detail::printable(text)) << '\n';
}

void print_heading(const Run& run) {
  print_priors(run.priors);
  print_heading_line("Sampler",
                     fmt::format("{}, {} x {} after {}, seed {}", name(run.move),
                                 detail::counted(run.chains, "chain"), detail::counted(run.draws, "draw"),
                                 detail::counted(run.warmup, "warm-up iteration"), run.seed));
  for (const Run::Part& part : run.parts) {
    const std::string share = part.share < 1 ? fmt::format(", in {:.3g}% of sweeps", 100 * part.share) : "";
    print_heading_line("", fmt::format("{}: acceptance {:.2f}{}", part.name, part.acceptance, share));
  }
  if (!run.map.empty()) print_heading_line("Map", run.map);
  if (run.coalescence) print_heading_line("Exact", detail::coalescence_text(*run.coalescence));
  if (run.tempering) print_tempering(*run.tempering);
  if (run.particles) print_heading_line("Start", detail::particles_text(*run.particles));
  if (run.reference) print_heading_line("Leg", detail::reference_text(*run.reference));
  const std::string threads =
      run.backend == Backend::cpu ? detail::counted(run.threads, "thread") + ", " : "";
  const std::string shared = run.ranks > 1     ? detail::counted(run.ranks, "rank") + " of "
                             : run.devices > 1 ? fmt::format("{} x ", run.devices)
                                               : "";
  print_heading_line("Device", fmt::format("{}: {}{}, {}{} precision", name(run.backend), shared, run.device,
                                           threads, name(run.precision)));
  const auto& seconds = run.seconds;
  const std::string compiling =
      seconds.compile >= 0.1 ? fmt::format("compiling {:.2f}, ", seconds.compile) : "";
  print_heading_line(
      "Time", fmt::format("{:.2f} s ({}warm-up {:.2f}, sampling {:.2f}, summary {:.2f})",
                          seconds.compile + seconds.warmup + seconds.sampling + seconds.summary, compiling,
                          seconds.warmup, seconds.sampling, seconds.summary));
}

void print_plan(const detail::Plan& plan) {
  std::string shared = detail::counted(plan.members, "GPU");
  if (plan.backend == Backend::cpu) {
    shared = (plan.members > 1 ? detail::counted(plan.members, "rank") + " of " : "") +
             detail::counted(plan.threads, "thread");
  }
  print_heading_line("Backend", fmt::format("{}: {}, {}", name(plan.backend), plan.device, shared));
  print_heading_line("Move", name(plan.move));
  const std::string block = fmt::format("a block of {} threads", plan.split_threads);
  print_heading_line("Form", plan.backend == Backend::cpu ? "a vector lane for each chain"
                             : plan.is_staged             ? "all chains at once, in tiles of rows and chains"
                             : plan.splits_in_sampling    ? block + " for each chain"
                             : plan.splits_in_warmup      ? "a thread for each chain, and in warm-up " + block
                                                          : "a thread for each chain");
  std::string chains = std::to_string(plan.sizes.chains);
  if (plan.may_take_few_chains)
    chains += fmt::format(", or {} if warm-up tunes long trajectories", detail::few_chains);
  if (plan.rungs != 1) {
    chains += fmt::format(", on {} rungs{}", plan.rungs,
                          plan.per_rung ? " until warm-up has tuned their number" : "");
  }
  print_heading_line("Chains", chains);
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
