// Checks a run's folder, and clears it of what a run wrote.
#include "files/folder.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <cerrno>
#include <system_error>

#include <manychain/fit.hpp>

#include "base/messages.hpp"
#include "base/pending_file.hpp"
#include "files/folder_lock.hpp"
#include "files/netcdf.hpp"

namespace mc {
namespace {

namespace fs = std::filesystem;
using detail::stan_folder;

[[noreturn]] void refuse_folder(const fs::path& folder, std::string_view cause) {
  refuse("cannot use '{}' as the output folder: {}", folder.string(), cause);
}

bool is_chain_file(const fs::path& file) {
  const std::string stem = file.stem().string();
  constexpr std::string_view lead = "chain_";
  return file.extension() == ".csv" && stem.starts_with(lead) && stem.size() > lead.size() &&
         stem.find_first_not_of("0123456789", lead.size()) == std::string::npos;
}

/// What the folder holds that some run may have written, run.json first. The paths are from the folder.
std::vector<fs::path> results_in(const fs::path& folder) {
  using namespace detail;
  std::vector<fs::path> files;
  std::error_code error;
  for (const char* file : {run_file, summary_file, draws_file, binary_draws_file, netcdf_file, trace_file,
                           inputs_file, report_file, models_file}) {
    if (fs::exists(fs::symlink_status(folder / file, error))) files.emplace_back(file);
  }
  for (const auto& entry : fs::directory_iterator(folder / stan_folder, error)) {
    if (is_chain_file(entry.path())) files.push_back(stan_folder / entry.path().filename());
  }
  return files;
}

/// Throws InputError unless `folder` can be written, or created.
void check_writable(const fs::path& folder) {
  if (folder.empty()) refuse_folder(folder, "the name is empty");

  std::error_code error;
  fs::path nearest = folder;
  while (!fs::exists(fs::symlink_status(nearest, error))) {
    const bool absent = error == std::errc::no_such_file_or_directory || error == std::errc::not_a_directory;
    if (!absent || nearest == ".") refuse_folder(folder, error.message());
    nearest = nearest.has_parent_path() ? nearest.parent_path() : ".";
  }
  if (!fs::is_directory(nearest, error))
    refuse_folder(folder, fmt::format("'{}' is not a folder", nearest.string()));
  if (::access(nearest.c_str(), W_OK | X_OK) != 0)
    refuse_folder(folder, std::generic_category().message(errno));
}

}  // namespace

void detail::create_folder(const fs::path& folder) {
  std::error_code error;
  fs::create_directories(folder, error);
  if (error) fail_run("cannot create '{}': {}", folder.string(), error.message());
}

void detail::remove_results(const fs::path& folder) {
  std::error_code error;
  const std::vector<fs::path> files = results_in(folder);
  for (const fs::path& file : files) {
    fs::remove(folder / file, error);
    if (error) fail_run("cannot remove '{}': {}", (folder / file).string(), error.message());
  }
  // This fails, as it should, while the folder holds the user's files or the next run's.
  if (!files.empty() && files.back().has_parent_path()) ::rmdir((folder / stan_folder).c_str());
}

void detail::check_output(const fs::path& folder, const WriteOptions& options) {
  check_writable(folder);
  detail::FolderLock::require_free(folder);
  std::vector<fs::path> files = results_in(folder);
  for (const char* file : {detail::checkpoint_file, detail::spool_file}) {
    if (fs::exists(fs::symlink_status(folder / file))) files.emplace_back(file);
  }
  for (const fs::path& file : files) {
    if (fs::is_directory(fs::symlink_status(folder / file)))
      refuse_folder(folder, fmt::format("its {} is a folder", file.string()));
    if (!options.force) {
      refuse("'{}' already holds a run ({}); {}choose another folder, or add --force", folder.string(),
             file.string(), file == detail::checkpoint_file ? "carry it on with `manychain resume`, " : "");
    }
  }
  if (asks_for(options, Format::stan)) check_writable(folder / stan_folder);
  if (asks_for(options, Format::netcdf)) detail::require_netcdf();
}

void detail::check_side_output(const fs::path& folder, const std::vector<std::string>& files, bool force) {
  std::error_code error;
  // Its summary.csv used draws that were not stored, and cannot be made again.
  if (fs::exists(folder / run_file, error)) {
    refuse("'{}' holds a run, which this command never changes; try --output '{}'", folder.string(),
           (folder / "analysis").string());
  }
  check_output(folder, {.force = true});
  for (const std::string& file : files) {
    if (!force && fs::exists(fs::symlink_status(folder / file, error)))
      refuse("'{}' already holds {}; choose another folder, or add --force", folder.string(), file);
  }
}

void detail::require_spared(const fs::path& input, const fs::path& folder) {
  std::error_code error;
  for (const fs::path& file : results_in(folder)) {
    if (fs::equivalent(input, folder / file, error))
      refuse_folder(folder,
                    fmt::format("the results would replace '{}', which is read. Choose another folder",
                                input.string()));
  }
}

void detail::remove_unfinished_files(const fs::path& folder) {
  std::error_code error;
  for (const fs::path& place : {folder, folder / stan_folder}) {
    for (const auto& entry : fs::directory_iterator(place, error)) {
      if (is_pending_name(entry.path().filename().string())) fs::remove(entry.path(), error);
    }
  }
}

}  // namespace mc
