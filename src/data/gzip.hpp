// Decompresses gzip, within the limits on size.
#pragma once

#include "data/text.hpp"

namespace mc::detail {

/// Replaces the content with what it holds, if it begins as gzip does.
void decompress(Text& text);

}  // namespace mc::detail
