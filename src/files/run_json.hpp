// The contents of run.json.
#pragma once

#include <filesystem>
#include <string>

#include <manychain/fit.hpp>

namespace mc::detail {

std::string run_json(const Fit& fit);
/// A field that is absent keeps its default, and one that is unknown is passed over.
Run parse_run_json(const std::string& text, const std::filesystem::path& file);
Run read_run_json(const std::filesystem::path& file);

}  // namespace mc::detail
