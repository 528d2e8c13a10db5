// What the commands print.
#pragma once

#include <string_view>
#include <vector>

#include <manychain/devices.hpp>
#include <manychain/fit.hpp>
#include <manychain/optimum.hpp>

namespace mc::cli {

/// The heading, the table and the verdict on standard output; warnings on standard error.
/// `further_tables` go between the table and the verdict.
void print_fit(const Fit& fit, std::string_view further_tables = {});
/// The same for another sampler's draws, whose run has only `model`, `notices` and `warnings`.
void print_foreign_fit(const Fit& fit, std::string_view further_tables);
void print_optimum(const Optimum& optimum);

void print_devices(const std::vector<DeviceInfo>& devices);
void print_error(std::string_view message);

}  // namespace mc::cli
