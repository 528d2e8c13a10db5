// A Stan program as the run loop takes it, and its stages as text.
#pragma once

#include <array>
#include <filesystem>

#include <manychain/detail/program.hpp>

namespace mc::detail {

/// By its ending, in any letter case.
bool is_stan_file(const std::filesystem::path& file);

/// Reads and checks the program at once. Throws InputError.
Program stan_program(const std::filesystem::path& file, Data data, const Options& options);

enum class StanStage { tree, ir, gradient, code };
inline std::string_view name(StanStage stage) {
  return std::array{"tree", "ir", "gradient", "code"}.at(static_cast<std::size_t>(stage));
}
/// All but the tree need the data.
std::string stan_stage(const std::filesystem::path& file, const Data& data, StanStage stage);

}  // namespace mc::detail
