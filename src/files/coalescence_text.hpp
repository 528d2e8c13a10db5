// The coalescence times, for the terminal and for the report.
#pragma once

#include <string>

#include <manychain/perfect.hpp>

namespace mc::detail {

/// One line: the method, and the sweeps within which half, 99% and all of the draws coalesced.
std::string coalescence_text(const Coalescence& coalescence);

/// The rows of an HTML table: sweeps, draws, and the share of the draws so far.
std::string coalescence_rows(const Coalescence& coalescence);

}  // namespace mc::detail
