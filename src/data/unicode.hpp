// The forms in which names and labels are compared. Bytes that are not UTF-8 stay as they are.
#pragma once

#include <string>
#include <string_view>

namespace mc::detail {

/// An accent that was saved apart from its letter, as macOS may, joins it.
std::string composed(std::string_view text);

/// Whatever their letter case, in any script.
bool same_name(std::string_view left, std::string_view right);

/// The same for labels that differ only in case, width, invisible characters or a final stop.
std::string look_of(std::string_view label);

/// Whether it has a character of Unicode's category Sc, such as $ or ₹.
bool has_currency_sign(std::string_view text);

}  // namespace mc::detail
