// The verdict on draws that are all that is known of a run.
#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include <manychain/summary.hpp>

namespace mc::detail {

/// Shares the variables out among `threads`; by default, all the cores that the process may use.
void for_each_variable(std::size_t variables, std::optional<int> threads,
                       const std::function<void(std::size_t)>& job);

/// One for each status that occurs. A constant is no fault, unless every variable is one.
std::vector<std::string> status_warnings(const Summary& summary);
/// Why an R-hat or an ESS beyond its usual limit has passed, in the table of these draws.
std::vector<std::string> status_notices(const Summary& summary, const Draws& draws);

}  // namespace mc::detail
