// What a run of Move::perfect adds to its results, and how it can fail. See docs/perfect.md.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include <manychain/error.hpp>

namespace mc {

struct Coalescence {
  std::string method;
  std::int64_t max_sweeps = 0;  ///< the limit
  /// Element k is how many draws came from a pass of 2^k sweeps, after every shorter one had failed.
  std::vector<std::int64_t> draws;
};

/// A draw reached MoveSettings::max_sweeps. The run has no results, since the quicker draws alone are biased.
struct NotCoalesced : RunError {
  using RunError::RunError;
};

}  // namespace mc
