// The fast path for the cells that programs write, such as -0.43425906448128770.
#pragma once

namespace mc::detail {

/// Reads the number at `text` exactly as std::from_chars does, and returns its end. Null if there is none, or
/// if it is NaN or out of range.
const char* read_plain_number(const char* text, const char* end, double& value);

}  // namespace mc::detail
