// `manychain devices --test`.
#pragma once

#include <manychain/options.hpp>

namespace mc::cli {

/// Reads `devices`, `chains` and `max_seconds`. Throws RunError unless there is a GPU and all is right.
void test_gpus(const Options& options);

}  // namespace mc::cli
