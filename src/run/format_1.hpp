// Reads the checkpoints that release 0.1.0 wrote.
#pragma once

#include "archive/archive.hpp"

namespace mc::detail {

/// Gives one of format 1 the records of format 2. An unfinished warm-up starts over.
void upgrade_format_1(Archive& checkpoint);

}  // namespace mc::detail
