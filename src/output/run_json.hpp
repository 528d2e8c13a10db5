// The contents of run.json.
#pragma once

#include <string>

#include <manychain/fit.hpp>

namespace mc::detail {

std::string run_json(const Fit& fit);

}  // namespace mc::detail
