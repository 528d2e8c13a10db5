// The contents of summary.csv and draws.csv.
#pragma once

#include <array>
#include <filesystem>
#include <string>
#include <string_view>
#include <utility>

#include <manychain/fit.hpp>

#include "base/pending_file.hpp"
#include "files/draw_blocks.hpp"

namespace mc::detail {

/// The columns of summary.csv between `variable` and `status`.
inline constexpr auto summary_fields = std::to_array<std::pair<std::string_view, double Estimate::*>>({
    {"mean", &Estimate::mean},
    {"sd", &Estimate::sd},
    {"mcse_mean", &Estimate::mcse_mean},
    {"q5", &Estimate::q5},
    {"median", &Estimate::median},
    {"q95", &Estimate::q95},
    {"ess_mean", &Estimate::ess_mean},
    {"ess_bulk", &Estimate::ess_bulk},
    {"ess_tail", &Estimate::ess_tail},
    {"rhat", &Estimate::rhat},
    {"rhat_nested", &Estimate::rhat_nested},
    {"mcse_sd", &Estimate::mcse_sd},
    {"ess_sd", &Estimate::ess_sd},
    {"rhat_classical", &Estimate::rhat_classical},
});

/// A cell that reads back as this text, and that no spreadsheet runs.
std::string csv_text(std::string_view value);

void write_summary_csv(const Summary& summary, PendingFile& file);
void write_draws_csv(const Fit& fit, const DrawBlocks& all, PendingFile& file);

// These read our own files, also after a spreadsheet has saved them. Failures are InputError.
Summary read_summary_csv(const std::filesystem::path& file);
Draws read_draws_csv(const std::filesystem::path& file, Precision precision);

}  // namespace mc::detail
