// The contents of summary.csv and draws.csv.
#pragma once

#include <manychain/fit.hpp>

#include "output/pending_file.hpp"

namespace mc::detail {

void write_summary_csv(const Summary& summary, PendingFile& file);
void write_draws_csv(const Fit& fit, PendingFile& file);

}  // namespace mc::detail
