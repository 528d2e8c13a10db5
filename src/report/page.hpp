// The contents of report.html.
#pragma once

#include <string>

#include <manychain/fit.hpp>

namespace mc::detail {

std::string report_page(const Fit& fit);

}  // namespace mc::detail
