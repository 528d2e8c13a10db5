// Notices about levels that may not be the categories that the user meant.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace mc::detail {

/// Adds a notice, unless it is empty or there already.
void note_once(std::vector<std::string>& notices, std::string notice);

/// A notice for each of these that occurs: levels that look like codes for a missing value, that look like
/// one label typed in two ways, or that are one number.
std::vector<std::string> doubts_about_levels(std::span<const std::string> levels, std::string_view name);

/// If most of the levels are dates, times or amounts of money, the start of a sentence that says so: "'day'
/// holds dates or times, such as '2024-01-31'".
std::optional<std::string> describe_measurements(std::span<const std::string> levels, std::string_view name);

}  // namespace mc::detail
