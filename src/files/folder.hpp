// The folder that a run's files go to.
#pragma once

#include <algorithm>
#include <filesystem>

#include "files/draw_blocks.hpp"

namespace mc::detail {

inline constexpr const char* run_file = "run.json";
inline constexpr const char* summary_file = "summary.csv";
inline constexpr const char* draws_file = "draws.csv";
inline constexpr const char* binary_draws_file = "draws.cbor";
inline constexpr const char* netcdf_file = "draws.nc";
inline constexpr const char* trace_file = "trace.cbor";
inline constexpr const char* inputs_file = "inputs.cbor";
inline constexpr const char* report_file = "report.html";
inline constexpr const char* models_file = "models.csv";
inline constexpr const char* stan_folder = "stan";
inline constexpr const char* checkpoint_file = "checkpoint.bin";
inline constexpr const char* spool_file = "draws.bin";

/// Throws the InputError that Fit::write would: for a folder that holds a run or cannot be written, or
/// for a format that this build lacks. It changes nothing, so call it before a long run.
void check_output(const std::filesystem::path& folder, const WriteOptions& options = {});

/// The same for files that are made from a run, and must not lie among a run's own.
void check_side_output(const std::filesystem::path& folder, const std::vector<std::string>& files,
                       bool force);

/// Throws InputError if a run in `folder` would replace or remove `input`.
void require_spared(const std::filesystem::path& input, const std::filesystem::path& folder);

inline bool asks_for(const WriteOptions& options, Format format) {
  return std::ranges::count(options.formats, format) > 0;
}

// These throw RunError.
void create_folder(const std::filesystem::path& folder);
/// Removes the files of an earlier run, but not its checkpoint.
void remove_results(const std::filesystem::path& folder);

/// Removes what a killed run was writing.
void remove_unfinished_files(const std::filesystem::path& folder);

}  // namespace mc::detail
