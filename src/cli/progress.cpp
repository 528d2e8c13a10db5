// Draws the bar or writes the lines, and limits how often.
#include "cli/progress.hpp"

#include <fmt/core.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <string>

#include "base/terminal_text.hpp"

namespace mc::cli {
namespace {

constexpr const char* clear_line = "\r\x1b[K";

std::string_view phase_label(Phase phase) {
  switch (phase) {
    case Phase::prepare: return "Preparing";
    case Phase::compile: return "Compiling";
    case Phase::warmup: return "Warming up";
    case Phase::sampling: return "Sampling";
    case Phase::summary: return "Summarising";
  }
  return {};
}

bool can_redraw() {
  const char* terminal = std::getenv("TERM");
  return ::isatty(STDERR_FILENO) == 1 && (terminal == nullptr || std::string_view(terminal) != "dumb");
}

std::size_t terminal_columns() {
  winsize size{};
  return ::ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

double fraction_done(const Progress& progress) {
  return progress.fraction > 0 ? std::min(progress.fraction, 1.0) : 0.0;
}

std::string progress_figures(const Progress& progress, std::chrono::seconds elapsed) {
  std::string text;
  if (progress.iterations > 0) {
    text = fmt::format("{:.0f}%, {}, ", 100 * fraction_done(progress),
                       detail::counted(progress.iterations, "iteration"));
  } else if (progress.phase == Phase::prepare) {
    text = fmt::format("{:.0f}%, ", 100 * fraction_done(progress));
  }
  return text + fmt::format("{} s", elapsed.count());
}

std::string progress_bar(const Progress& progress) {
  if (progress.phase == Phase::compile || progress.phase == Phase::summary) return {};
  constexpr std::size_t width = 30;
  const auto filled = static_cast<std::size_t>(fraction_done(progress) * width);
  return fmt::format("[{:<{}}] ", std::string(filled, '#'), width);
}

}  // namespace

ProgressDisplay::ProgressDisplay() : on_terminal_(can_redraw()) {}

ProgressDisplay::~ProgressDisplay() { clear(); }

void ProgressDisplay::clear() const {
  if (on_terminal_ && phase_) std::fputs(clear_line, stderr);
}

/// One that was made up between two showings needs no words.
void ProgressDisplay::explain_setbacks(const Progress& progress) {
  if (progress.phase == shown_.phase &&
      (progress.fraction < shown_.fraction || progress.iterations < shown_.iterations)) {
    clear();
    for (const std::string_view reason : setbacks_)
      std::fputs(fmt::format("{} goes back: {}.\n", phase_label(progress.phase), reason).c_str(), stderr);
  }
  setbacks_.clear();
}

void ProgressDisplay::show(const Progress& progress) {
  using namespace std::chrono_literals;
  const Clock::time_point now = Clock::now();
  const bool new_phase = phase_ != progress.phase;
  if (!progress.setback.empty() && std::ranges::find(setbacks_, progress.setback) == setbacks_.end())
    setbacks_.push_back(progress.setback);
  if (!new_phase && now < next_) return;
  explain_setbacks(progress);
  phase_ = progress.phase;
  shown_ = on_terminal_ || !new_phase ? progress : Progress{progress.phase};

  const std::string_view label = phase_label(progress.phase);
  const std::string figures =
      progress_figures(progress, std::chrono::duration_cast<std::chrono::seconds>(now - start_));
  std::string line;
  if (on_terminal_) {
    // A line that wrapped could not be redrawn.
    line = fmt::format("{:<12}{}{}", label, progress_bar(progress), figures);
    line = clear_line + line.substr(0, terminal_columns() - 1);
    next_ = now + 100ms;
  } else {
    line = new_phase ? fmt::format("{}...\n", label) : fmt::format("{}: {}\n", label, figures);
    // The gaps grow, so that the log of a long run stays short.
    next_ = now + std::clamp<Clock::duration>((now - start_) / 2, 5s, 10min);
  }
  std::fputs(line.c_str(), stderr);
}

}  // namespace mc::cli
