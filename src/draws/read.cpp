// Finds the files that the paths stand for, and puts their chains side by side.
#include "draws/read.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <system_error>
#include <unordered_map>

#include "base/host_memory.hpp"
#include "base/messages.hpp"
#include "base/terminal_text.hpp"
#include "base/words.hpp"
#include "draws/draws_file.hpp"

namespace mc::detail {
namespace {

namespace fs = std::filesystem;

/// A folder's draws.csv, or else all its CSV files, with chain_2 before chain_10.
std::vector<fs::path> draws_files_in(const fs::path& folder) {
  std::error_code error;
  if (fs::exists(folder / "draws.csv", error)) return {folder / "draws.csv"};
  if (fs::exists(folder / "run.json", error) && fs::is_directory(folder / "stan", error))
    return draws_files_in(folder / "stan");
  std::set<std::pair<std::size_t, std::string>> names;
  for (const auto& entry : fs::directory_iterator(folder, error)) {
    const std::string name = entry.path().filename().string();
    const bool is_csv = name.ends_with(".csv") || name.ends_with(".CSV") || name.ends_with(".csv.gz");
    if (is_csv && name != "summary.csv" && !name.starts_with('.')) names.emplace(name.size(), name);
  }
  if (error) mc::refuse("Cannot read the folder '{}': {}.", folder.string(), error.message());
  if (names.empty())
    mc::refuse("The folder '{}' holds no CSV file of draws. Check the path.", folder.string());
  std::vector<fs::path> files;
  files.reserve(names.size());
  for (const auto& entry : names) files.push_back(folder / entry.second);
  return files;
}

std::vector<DrawsFile> read_files(const std::vector<fs::path>& paths, const TableFormat& format) {
  if (paths.empty()) mc::refuse("No file of draws was named.");
  std::vector<DrawsFile> files;
  std::set<fs::path> seen;
  for (const fs::path& path : paths) {
    std::error_code error;
    const bool is_folder = path != "-" && fs::is_directory(path, error);
    for (const fs::path& file : is_folder ? draws_files_in(path) : std::vector{path}) {
      // Copies of one chain would agree perfectly.
      const fs::path real = fs::canonical(file, error);
      if (!seen.insert(error ? file : real).second)
        mc::refuse("'{}' is named twice. Give each file once.", file.string());
      files.push_back(read_draws_file(file, format));
    }
  }
  return files;
}

/// The columns of `file` that hold the variables of `first`, in their order.
std::vector<std::size_t> matching_columns(const DrawsFile& first, const DrawsFile& file) {
  const auto refuse = [](std::string_view name, const DrawsFile& with, const DrawsFile& without) {
    mc::refuse("{} has the variable {}, but {} has not. Give the files of one model.", with.table.source(),
               in_quotes(name), without.table.source());
  };
  std::map<std::string_view, std::size_t> unmatched;
  for (const auto& [name, column] : file.variables) unmatched.emplace(name, column);
  std::vector<std::size_t> columns;
  for (const DrawsFile::Variable& variable : first.variables) {
    const auto match = unmatched.find(variable.name);
    if (match == unmatched.end()) refuse(variable.name, first, file);
    columns.push_back(match->second);
    unmatched.erase(match);
  }
  if (!unmatched.empty()) refuse(unmatched.begin()->first, file, first);
  return columns;
}

/// Returns the number of chains.
std::size_t trim_chains(std::vector<DrawsFile>& files, std::size_t discard) {
  const std::string first = files.front().chains.front().label;
  const std::size_t length = files.front().chains.front().rows.size();
  if (discard > 0 && discard >= length)
    mc::refuse("--discard {} leaves nothing: {} has {}.", discard, first, counted(length, "draw"));
  std::size_t chains = 0;
  for (DrawsFile& file : files) {
    for (auto& [label, rows] : file.chains) {
      if (rows.size() != length) {
        mc::refuse(
            "The chains differ in length: {} has {}, but {} has {}. Cut them to one length, or leave one "
            "out.",
            first, counted(length, "draw"), label, grouped(rows.size()));
      }
      rows.erase(rows.begin(), rows.begin() + discard);
      ++chains;
    }
  }
  return chains;
}

std::int64_t draws_that_reach(const DrawsFile& file, std::size_t column, double bound) {
  const std::vector<double>& values = file.table.columns()[column].values;
  std::int64_t count = 0;
  for (const DrawsFile::Chain& chain : file.chains) {
    for (const std::size_t row : chain.rows) count += values[row] >= bound ? 1 : 0;
  }
  return count;
}

/// Two runs from one seed agree perfectly. Only fractions that vary cannot match by chance.
void warn_of_copies(const std::vector<DrawsFile>& files, SavedDraws& saved) {
  std::unordered_map<std::string_view, const DrawsFile*> seen;
  for (const DrawsFile& file : files) {
    for (const DrawsFile::Variable& variable : file.variables) {
      const std::vector<double>& values = file.table.columns()[variable.column].values;
      const auto is_new_fraction = [&](double value) {
        return value > std::floor(value) && value != values.front();
      };
      if (std::ranges::count_if(values, is_new_fraction) <
          std::max<std::ptrdiff_t>(20, std::ssize(values) / 2))
        continue;
      const std::string_view bytes(reinterpret_cast<const char*>(values.data()),
                                   values.size() * sizeof(double));
      const auto [first, is_new] = seen.emplace(bytes, &file);
      if (is_new) break;
      add_to(saved.warnings,
             "{} and {} hold the same draws of {}. Leave one out, or run it again with another seed.",
             first->second->table.source(), file.table.source(), variable.name);
      return;
    }
  }
}

void gather_remarks(const std::vector<DrawsFile>& files, SavedDraws& saved) {
  std::int64_t warmup = 0, at_max_depth = 0;
  for (const DrawsFile& file : files) {
    saved.sources.push_back(file.table.source());
    saved.notices.insert(saved.notices.end(), file.notices.begin(), file.notices.end());
    warmup += file.warmup_rows;
    if (file.divergent_column)
      saved.divergences = saved.divergences.value_or(0) + draws_that_reach(file, *file.divergent_column, 1);
    if (file.depth_column && file.max_depth)
      at_max_depth += draws_that_reach(file, *file.depth_column, *file.max_depth);
  }
  if (warmup > 0) add_to(saved.notices, "Stan's saved warm-up was left out: {}.", counted(warmup, "row"));
  if (at_max_depth > 0) {
    add_to(saved.notices, "{} reached Stan's max_depth, which costs efficiency.",
           counted(at_max_depth, "draw"));
  }
}

}  // namespace

SavedDraws read_saved_draws(const std::vector<fs::path>& paths, const TableFormat& format,
                            std::size_t discard) {
  std::vector<DrawsFile> files = read_files(paths, format);
  std::vector<std::vector<std::size_t>> columns;
  columns.reserve(files.size());
  for (const DrawsFile& file : files) columns.push_back(matching_columns(files.front(), file));

  SavedDraws saved;
  Draws& draws = saved.draws;
  draws.chains = trim_chains(files, discard);
  draws.draws = files.front().chains.front().rows.size();
  for (const DrawsFile::Variable& variable : files.front().variables)
    draws.variables.push_back(variable.name);
  reserve_huge(draws.values, draws.variables.size() * draws.chains * draws.draws);
  for (std::size_t variable = 0; variable < draws.variables.size(); ++variable) {
    for (std::size_t index = 0; index < files.size(); ++index) {
      const std::vector<double>& values = files[index].table.columns()[columns[index][variable]].values;
      for (const DrawsFile::Chain& chain : files[index].chains) {
        for (const std::size_t row : chain.rows) draws.values.push_back(values[row]);
      }
    }
  }
  gather_remarks(files, saved);
  if (files.size() > 1) warn_of_copies(files, saved);
  return saved;
}

}  // namespace mc::detail

mc::Draws mc::read_draws(const std::vector<std::filesystem::path>& paths, const TableFormat& format) {
  return detail::read_saved_draws(paths, format).draws;
}
