// The further tables of `summary`.
#pragma once

#include <optional>
#include <vector>

#include <manychain/fit.hpp>

#include "cli/request.hpp"
#include "cli/sheet.hpp"

namespace mc::cli {

/// Those that `analysis` asks for. The fit's summary must have a row for each variable of its draws, in
/// order.
std::vector<Sheet> further_tables(const Fit& fit, const Analysis& analysis, std::optional<int> threads);

}  // namespace mc::cli
