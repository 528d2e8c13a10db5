// Turns the death of a rank into an error. A launcher would report only the signal, under its own status.
#pragma once

namespace mc::detail {

/// Forks, so call it before any thread starts. It returns in the child. The parent passes SIGINT and SIGTERM
/// on, and exits as the child does, or throws RunError if the child crashed or was killed.
void go_on_watched(int rank);

}  // namespace mc::detail
