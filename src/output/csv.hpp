// The contents of summary.csv and draws.csv.
#pragma once

#include <string>
#include <string_view>

#include <manychain/fit.hpp>

#include "output/pending_file.hpp"

namespace mc::detail {

/// A cell that reads back as this text, and that no spreadsheet runs.
std::string csv_text(std::string_view value);

void write_summary_csv(const Summary& summary, PendingFile& file);
void write_draws_csv(const Fit& fit, PendingFile& file);

}  // namespace mc::detail
