// A run's data with its log likelihoods and replicates, as InferenceData has them.
#pragma once

#include "files/draw_blocks.hpp"
#include "predictive/observed.hpp"

namespace mc::detail {

/// Rows times draws would be huge, so it has only the first draws of the first chains, and at most 10,000
/// rows.
struct ExportedRows {
  Observed observed;
  std::shared_ptr<Draws> draws = std::make_shared<Draws>();  ///< which `observed` refers to
};

ExportedRows exported_rows(const Fit& fit, const DrawBlocks& all);

}  // namespace mc::detail
