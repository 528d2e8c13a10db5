// Lays out the heading, and sends each text to its stream.
#include "cli/printing.hpp"

#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cctype>
#include <cmath>
#include <iostream>
#include <string>

#include "base/digits.hpp"
#include "base/terminal_text.hpp"
#include "output/coalescence_text.hpp"
#include "output/csv.hpp"
#include "output/model_table.hpp"

namespace mc::cli {
namespace {

/// Parameters that share a prior share a line.
void print_priors(const Run::Texts& priors) {
  constexpr std::size_t most_lines = 8;
  constexpr std::size_t most_names = 4;
  std::vector<std::pair<std::string_view, std::vector<std::string_view>>> groups;
  std::int64_t left_out = 0;
  for (const auto& entry : priors) {
    const auto group = std::find_if(groups.begin(), groups.end(),
                                    [&](const auto& other) { return other.first == entry.second; });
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
  const auto [lowest, highest] =
      std::minmax_element(tempering.swap_rates.begin(), tempering.swap_rates.end());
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

void print_measurements(const Run& run) {
  if (run.log_evidence) {
    std::cout << fmt::format("Log evidence: {:.4f}, with a standard error of {:.2g} ({}).\n",
                             run.log_evidence->estimate, run.log_evidence->se,
                             detail::printable(run.log_evidence->method));
  }
  for (const MarginalDensity& density : run.densities) {
    std::string text = fmt::format("Density of {} at {}: kernel {:.4g}", detail::printable(density.variable),
                                   density.value, density.kernel);
    for (const auto& [method, found] :
         {std::pair("Rao-Blackwell", density.rao_blackwell), std::pair("Chen", density.chen)}) {
      if (found) text += fmt::format(", {} {:.4g} (se {:.2g})", method, found->estimate, found->se);
    }
    std::cout << text << ".\n";
  }
  if (const auto& checks = run.gibbs_checks) {
    std::cout << fmt::format(
        "Ritter-Tanner: the log weights have the median {:.4f} and the sd {:.2g}.\n"
        "Zellner-Min: the log ratio is {:.2g}, with a standard error of {:.2g}.\n",
        checks->ritter_tanner_median, checks->ritter_tanner_sd, checks->zellner_min.estimate,
        checks->zellner_min.se);
  }
  if (run.tail_probability) {
    std::cout << fmt::format("Tail probability: {:.4g}, with a standard error of {:.2g}.\n",
                             run.tail_probability->estimate, run.tail_probability->se);
  }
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
  if (run.coalescence) print_heading_line("Exact", detail::coalescence_text(*run.coalescence));
  if (run.tempering) print_tempering(*run.tempering);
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

/// As on a terminal, or after 2>&1.
bool streams_are_one() {
  struct stat out {};
  struct stat error {};
  return ::fstat(STDOUT_FILENO, &out) == 0 && ::fstat(STDERR_FILENO, &error) == 0 &&
         out.st_dev == error.st_dev && out.st_ino == error.st_ino;
}

void print_remarks(std::string_view kind, const std::vector<std::string>& remarks) {
  for (const std::string& remark : remarks) {
    std::cerr << fmt::format("{}: {}\n", kind, detail::printable(remark));
  }
}

void print_opening(const Run& run, bool with_notices) {
  if (with_notices) print_remarks("Notice", run.notices);
  // The verdict holds the warnings too.
  if (!streams_are_one()) print_remarks("Warning", run.warnings);
  for (const auto& [label, text] : run.model) {
    if (!text.empty()) print_heading_line(label, text);
  }
}

/// Unlike a run's, it rests on the ranks, and cannot vouch for what the files do not record.
std::string foreign_verdict(const Fit& fit) {
  if (!fit.converged()) return fit.verdict();
  double ess = Estimate::undefined;
  double rhat = Estimate::undefined;
  for (const Estimate& row : fit.summary().rows) {
    ess = std::fmin(ess, std::fmin(row.ess_mean, std::fmin(row.ess_bulk, row.ess_tail)));
    rhat = std::fmax(rhat, row.rhat);
  }
  return fmt::format("Converged: smallest ESS {}, largest R-hat {}.", detail::sample_size_text(ess),
                     detail::rhat_text(rhat));
}

}  // namespace

void print_heading_line(std::string_view label, std::string_view text) {
  std::string lead = fmt::format("{:<8} ", detail::printable(label));
  lead.front() = static_cast<char>(std::toupper(static_cast<unsigned char>(lead.front())));
  std::cout << detail::wrapped(lead, detail::printable(text)) << '\n';
}

void print_fit(const Fit& fit, bool with_notices, std::string_view further_tables) {
  print_opening(fit.run(), with_notices);
  print_heading(fit.run());
  std::cout << '\n'
            << fit.summary() << '\n'
            << detail::models_text(model_probabilities(fit)) << further_tables;
  print_measurements(fit.run());
  std::cout << fit.verdict() << '\n' << std::flush;
}

void print_foreign_fit(const Fit& fit, bool with_notices, std::string_view further_tables) {
  print_opening(fit.run(), with_notices);
  std::cout << '\n' << fit.summary() << '\n' << further_tables << foreign_verdict(fit) << '\n' << std::flush;
}

void print_optimum(const Optimum& optimum) {
  std::cout << fmt::format("variable,value\nlog_density,{}\n", optimum.log_density);
  for (std::size_t index = 0; index < optimum.values.size(); ++index) {
    std::cout << fmt::format("{},{}\n", detail::csv_text(detail::printable(optimum.variables[index])),
                             optimum.values[index]);
  }
}

void print_devices(const std::vector<DeviceInfo>& devices) {
  for (const DeviceInfo& device : devices) {
    std::string label(name(device.backend));
    if (device.backend == Backend::cuda && device.usable) label += fmt::format(" {}", device.index);
    std::string text = device.usable ? "" : "not usable: ";
    text += device.name;
    if (!device.name.empty() && !device.description.empty()) text += ", ";
    std::cout << fmt::format("{:<8}{}\n", label, detail::printable(text + device.description));
  }
}

std::string shell_word(std::string_view text) {
  const auto is_plain = [](unsigned char letter) {
    return std::isalnum(letter) != 0 ||
           std::string_view("/._-").find(static_cast<char>(letter)) != std::string_view::npos;
  };
  std::string word = text.starts_with('-') ? "./" : "";
  if (std::all_of(text.begin(), text.end(), is_plain)) return word.append(text);
  for (const char letter : text) word += letter == '\'' ? std::string("'\\''") : std::string(1, letter);
  return "'" + word + "'";
}

void print_error(std::string_view message) {
  std::cerr << "manychain: " + detail::printable_lines(message) + "\n";
}

}  // namespace mc::cli
