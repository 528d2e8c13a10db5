// A Stan program as the run loop takes it, and its stages as text.
#pragma once

#include <array>
#include <filesystem>

#include <manychain/detail/program.hpp>

#include "frontends/stan/syntax/source.hpp"

namespace mc::detail {

/// By its ending, in any letter case.
bool is_stan_file(const std::filesystem::path& file);

struct StanSource {
  stan::SourceFile file;
  std::vector<std::string> reported{};  ///< the declarations that are its variables, if not all are
  int omitted = -1;                     ///< from `find_addend`
};
StanSource read_stan(const std::filesystem::path& file);
/// With the files that it includes.
std::string hash_of_program(const StanSource& source);

/// Checks the program at once. Throws InputError.
Program stan_program(const StanSource& source, Data data, const Options& options);
inline Program stan_program(const std::filesystem::path& file, Data data, const Options& options) {
  return stan_program(read_stan(file), std::move(data), options);
}

/// Its parameters, its generated quantities and the terms of its likelihood. Nothing is compiled.
Description describe_on_host(const StanSource& source, const Data& data, std::uint64_t seed,
                             Storage& storage);

/// The addend that has these values under some draws, whose parameters `draw_of` gives by name.
std::optional<int> find_addend(
    const StanSource& source, const Data& data, std::uint64_t seed,
    const std::function<std::vector<double>(std::span<const std::string>, std::size_t)>& draw_of,
    const std::vector<double>& values);

enum class StanStage { tree, ir, gradient, code };
inline std::string_view name(StanStage stage) {
  return std::array{"tree", "ir", "gradient", "code"}.at(static_cast<std::size_t>(stage));
}
/// All but the tree need the data.
std::string stan_stage(const std::filesystem::path& file, const Data& data, StanStage stage);

}  // namespace mc::detail
