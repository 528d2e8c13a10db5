// Knows a date or a time when it sees one. It does not read them.
#pragma once

#include <string_view>

namespace mc::detail {

/// 2024-01-31, 1/31/24, 31 Jan 2024, 2024Q1, 14:30, 2 pm, and the like.
bool is_date_or_time(std::string_view cell);

}  // namespace mc::detail
