// The figures that the terminal and the report both show.
#pragma once

#include <string>

#include <manychain/perfect.hpp>
#include <manychain/run.hpp>
#include <manychain/summary.hpp>

namespace mc::detail {

inline bool has_trouble(const Estimate& row) { return !row.status.empty() && row.status != "ok"; }

/// The scale to which its quantiles are rounded.
double quantile_scale(const Estimate& row);

/// The smallest of each ESS, and the largest `rhat` and `rhat_nested`, of the variables that the verdict
/// judges.
Estimate worst_figures(const Fit& fit);

/// Such as "3.1 times as much as chance would give, where 1.6 is allowed".
std::string excess_text(const Run::Excess& excess);

inline constexpr const char* unseen_modes_text =
    "No method sees a mode whose basin is too small for any search to hit.";

std::string particles_text(const ParticleResult& particles);
std::string reference_text(const FittedReference& reference);

/// One line: the method, and the sweeps within which half, 99% and all of the draws coalesced.
std::string coalescence_text(const Coalescence& coalescence);

/// The rows of an HTML table: sweeps, draws, and the share of the draws so far.
std::string coalescence_rows(const Coalescence& coalescence);

}  // namespace mc::detail
