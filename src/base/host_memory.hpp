// The host's memory, in bytes.
#pragma once

#include <cstddef>

namespace mc::detail {

/// The machine's, or less under a limit on the job or the process.
std::size_t host_memory();
/// What this process has of it now.
std::size_t resident_memory();
/// The most that it has had.
std::size_t peak_memory();

}  // namespace mc::detail
