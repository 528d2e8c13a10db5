// Turns Ctrl-C and SIGTERM into a request to stop.
#pragma once

namespace mc::cli {

/// From now on SIGINT and SIGTERM are only noted, but a SIGINT after either ends the process at once.
/// A closed pipe and a file-size limit become write errors.
void catch_signals();
/// A closed pipe or a file size limit is then an error of the write, and does not end the process.
void ignore_write_signals();

/// The signal that was noted, or 0.
int caught_signal();

}  // namespace mc::cli
