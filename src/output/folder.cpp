// Checks a run's folder, and writes its files so that a run.json vouches for those beside it.
#include "output/folder.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <deque>
#include <system_error>

#include <manychain/error.hpp>
#include <manychain/fit.hpp>

#include "base/pending_file.hpp"
#include "output/csv.hpp"
#include "output/folder_lock.hpp"
#include "output/model_table.hpp"
#include "output/netcdf.hpp"
#include "output/run_json.hpp"
#include "output/stan_writer.hpp"
#include "output/trace_file.hpp"
#include "report/page.hpp"

namespace mc {
namespace {

namespace fs = std::filesystem;
using detail::stan_folder;

[[noreturn]] void refuse_folder(const fs::path& folder, std::string_view cause) {
  throw InputError(fmt::format("cannot use '{}' as the output folder: {}", folder.string(), cause));
}

bool asks_for(const WriteOptions& options, Format format) {
  return std::find(options.formats.begin(), options.formats.end(), format) != options.formats.end();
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
                           report_file, models_file}) {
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
  if (!fs::is_directory(nearest, error)) {
    refuse_folder(folder, fmt::format("'{}' is not a folder", nearest.string()));
  }
  if (::access(nearest.c_str(), W_OK | X_OK) != 0) {
    refuse_folder(folder, std::generic_category().message(errno));
  }
}

void create_folder(const fs::path& folder) {
  std::error_code error;
  fs::create_directories(folder, error);
  if (error) throw RunError(fmt::format("cannot create '{}': {}", folder.string(), error.message()));
}

void remove_results(const fs::path& folder) {
  std::error_code error;
  const std::vector<fs::path> files = results_in(folder);
  for (const fs::path& file : files) {
    fs::remove(folder / file, error);
    if (error)
      throw RunError(fmt::format("cannot remove '{}': {}", (folder / file).string(), error.message()));
  }
  // This fails, as it should, while the folder holds the user's files or the next run's.
  if (!files.empty() && files.back().has_parent_path()) ::rmdir((folder / stan_folder).c_str());
}

}  // namespace

std::string_view name(Format format) {
  switch (format) {
    case Format::stan: return "stan";
    case Format::netcdf: return "netcdf";
    default: return "csv";
  }
}

void detail::check_output(const fs::path& folder, const WriteOptions& options) {
  check_writable(folder);
  detail::FolderLock::require_free(folder);
  std::vector<fs::path> files = results_in(folder);
  for (const char* file : {detail::checkpoint_file, detail::spool_file}) {
    if (fs::exists(fs::symlink_status(folder / file))) files.emplace_back(file);
  }
  for (const fs::path& file : files) {
    if (fs::is_directory(fs::symlink_status(folder / file))) {
      refuse_folder(folder, fmt::format("its {} is a folder", file.string()));
    }
    if (!options.force) {
      throw InputError(fmt::format(
          "'{}' already holds a run ({}); {}choose another folder, or add --force", folder.string(),
          file.string(), file == detail::checkpoint_file ? "carry it on with `manychain resume`, " : ""));
    }
  }
  if (asks_for(options, Format::stan)) check_writable(folder / stan_folder);
  if (asks_for(options, Format::netcdf)) detail::require_netcdf();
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

void Fit::write(const fs::path& folder, const WriteOptions& options) const {
  detail::check_output(folder, options);
  const detail::FolderLock lock(folder);
  Run stored = run_;
  stored.streamed = false;
  // Only the sample of a streamed run is at hand here.
  const std::optional<Fit> sample =
      run_.streamed ? std::optional(Fit(stored, summary_, draws_, {}, trace_)) : std::nullopt;
  const Fit& fit = sample ? *sample : *this;
  detail::write_results(fit, detail::blocks_of(fit), folder, options);
  std::error_code absent;
  for (const char* file : {detail::checkpoint_file, detail::spool_file}) fs::remove(folder / file, absent);
}

void detail::write_results(const Fit& fit, const DrawBlocks& all, const fs::path& folder,
                           const WriteOptions& options) {
  std::deque<detail::PendingFile> files;
  const auto next = [&](const fs::path& file) -> detail::PendingFile& {
    if (!files.empty()) files.back().close();
    return files.emplace_back(folder / file);
  };

  write_summary_csv(fit.summary(), next(summary_file));
  if (asks_for(options, Format::csv)) write_draws_csv(fit, all, next(draws_file));
  if (!asks_for(options, Format::csv) || fit.run().streamed)
    write_draws_cbor(fit.draws(), next(binary_draws_file));
  if (asks_for(options, Format::stan)) {
    create_folder(folder / stan_folder);
    const StanWriter stan(fit, all);
    all.for_each([&](const DrawBlock& block) {
      for (std::size_t chain = 0; chain < block.draws.chains; ++chain) {
        if (block.first_draw == 0)
          next(fmt::format("{}/chain_{}.csv", stan_folder, block.first_chain + chain + 1));
        stan.write(block, chain, files.back());
      }
    });
  }
  if (asks_for(options, Format::netcdf)) write_netcdf(fit, all, next(netcdf_file));
  write_trace_cbor(fit.trace(), next(trace_file));
  if (const auto models = model_probabilities(fit); !models.empty())
    next(models_file).write(models_csv(models));
  if (options.report) next(report_file).write(report_page(fit));
  next(run_file).write(run_json(fit));
  files.back().close();

  // Up to here a failure leaves an earlier run as it was.
  remove_results(folder);
  for (detail::PendingFile& file : files) file.publish();
}

}  // namespace mc
