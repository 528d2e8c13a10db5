// Sends each text to its stream.
#include "cli/printing.hpp"

#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cmath>

#include "base/digits.hpp"
#include "files/csv.hpp"
#include "files/figures.hpp"
#include "files/model_table.hpp"

namespace mc::cli {
namespace {

void print_modes(const FittedReference& reference) {
  constexpr std::size_t most_weights = 8;
  const std::size_t count = reference.modes.size();
  std::string text = "Found " + detail::counted(count, "mode");
  for (std::size_t index = 0; count > 1 && index < std::min(count, most_weights); ++index) {
    const Measurement& weight = reference.modes[index].weight;
    text += (index == 0 ? ", with the weights " : ", ") + detail::to_scale(weight.estimate, weight.se, 1);
  }
  if (count > most_weights) text += fmt::format(" and {} more", count - most_weights);
  if (reference.elsewhere >= 0.005)
    text += fmt::format("; {:.0f}% of the draws lie elsewhere", 100 * reference.elsewhere);
  std::cout << text << ".\n";
}

void print_measurements(const Run& run) {
  if (run.log_evidence) {
    std::cout << fmt::format("Log evidence: {:.4f}, with a standard error of {:.2g} ({}).\n",
                             run.log_evidence->estimate, run.log_evidence->se,
                             detail::printable(run.log_evidence->method));
  }
  if (const auto& check = run.evidence_check) {
    std::cout << fmt::format("A second estimate: {:.4f}, with a standard error of {:.2g} ({}).\n",
                             check->estimate, check->se, detail::printable(check->method));
  }
  if (run.reference) print_modes(*run.reference);
  if (run.log_evidence) std::cout << detail::unseen_modes_text << '\n';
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

/// As on a terminal, or after 2>&1.
bool streams_are_one() {
  struct stat out {};
  struct stat error {};
  return ::fstat(STDOUT_FILENO, &out) == 0 && ::fstat(STDERR_FILENO, &error) == 0 &&
         out.st_dev == error.st_dev && out.st_ino == error.st_ino;
}

void print_opening(const Run& run) {
  // The verdict holds the warnings too.
  if (!streams_are_one()) {
    for (const std::string& warning : run.warnings)
      std::cerr << "Warning: " + detail::printable(warning) + "\n";
  }
  for (const auto& [label, text] : run.model) {
    if (!text.empty()) print_heading_line(label, text);
  }
}

/// Unlike a run's, it rests on the ranks, and cannot vouch for what the files do not record.
std::string foreign_verdict(const Fit& fit) {
  if (!fit.converged()) return fit.verdict();
  const Estimate worst = detail::worst_figures(fit);
  const double ess = std::fmin(worst.ess_mean, std::fmin(worst.ess_bulk, worst.ess_tail));
  return fmt::format("Converged: smallest ESS {}, largest R-hat {}.", detail::sample_size_text(ess),
                     detail::rhat_text(worst.rhat));
}

}  // namespace

void print_fit(const Fit& fit, std::string_view further_tables) {
  print_opening(fit.run());
  print_heading(fit.run());
  std::cout << '\n'
            << fit.summary() << '\n'
            << detail::models_text(model_probabilities(fit)) << further_tables;
  print_measurements(fit.run());
  std::cout << fit.verdict() << '\n' << std::flush;
}

void print_foreign_fit(const Fit& fit, std::string_view further_tables) {
  print_opening(fit.run());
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
    if (device.backend == Backend::cuda && !device.name.empty()) label += fmt::format(" {}", device.index);
    std::string text = device.usable ? "" : "not usable: ";
    text += device.name;
    if (!device.name.empty() && !device.description.empty()) text += ", ";
    std::cout << fmt::format("{:<8}{}\n", label, detail::printable(text + device.description));
  }
}

void print_error(std::string_view message) {
  std::cerr << "manychain: " + detail::printable_lines(message) + "\n";
}

}  // namespace mc::cli
