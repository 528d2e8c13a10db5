// Checks a run's folder, and writes its files so that a run.json vouches for those beside it.
#include "output/folder.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <cerrno>
#include <system_error>

#include <manychain/error.hpp>
#include <manychain/fit.hpp>

#include "output/csv.hpp"
#include "output/pending_file.hpp"
#include "output/run_json.hpp"

namespace mc {
namespace {

constexpr const char* summary_file = "summary.csv";
constexpr const char* draws_file = "draws.csv";
constexpr const char* run_file = "run.json";

[[noreturn]] void refuse_folder(const std::filesystem::path& folder, std::string_view cause) {
  throw InputError(fmt::format("cannot use '{}' as the output folder: {}", folder.string(), cause));
}

}  // namespace

void detail::check_output_folder(const std::filesystem::path& folder, bool force) {
  namespace fs = std::filesystem;
  if (folder.empty()) refuse_folder(folder, "the name is empty");

  std::error_code error;
  fs::path nearest = folder;
  while (!fs::exists(fs::symlink_status(nearest, error))) {
    const bool absent = error == std::errc::no_such_file_or_directory || error == std::errc::not_a_directory;
    if (!absent || nearest == ".") refuse_folder(folder, error.message());
    nearest = nearest.has_parent_path() ? nearest.parent_path() : ".";
  }
  if (!fs::is_directory(nearest, error)) {
    refuse_folder(folder, fmt::format("'{}' is not a folder", nearest.string()));
  }
  if (::access(nearest.c_str(), W_OK | X_OK) != 0) {
    refuse_folder(folder, std::generic_category().message(errno));
  }

  for (const char* file : {run_file, summary_file, draws_file}) {
    const fs::file_status status = fs::symlink_status(folder / file, error);
    if (fs::is_directory(status)) refuse_folder(folder, fmt::format("its {} is a folder", file));
    if (fs::exists(status) && !force) {
      throw InputError(fmt::format("'{}' already holds a run ({}); choose another folder, or add --force",
                                   folder.string(), file));
    }
  }
}

void Fit::write(const std::filesystem::path& folder, bool force) const {
  detail::check_output_folder(folder, force);
  std::error_code error;
  std::filesystem::create_directories(folder, error);
  if (error) throw RunError(fmt::format("cannot create '{}': {}", folder.string(), error.message()));

  detail::PendingFile summary(folder / summary_file);
  detail::PendingFile draws(folder / draws_file);
  detail::PendingFile run(folder / run_file);
  detail::write_summary_csv(summary_, summary);
  detail::write_draws_csv(*this, draws);
  run.write(detail::run_json(*this));

  // Up to here a failure leaves an earlier run as it was.
  std::filesystem::remove(folder / run_file, error);
  summary.publish();
  draws.publish();
  run.publish();
}

}  // namespace mc
