// The readers of files, and what each promises of a file that it accepts.
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <set>

#include <manychain/data.hpp>
#include <manychain/draws.hpp>

#include "files/csv.hpp"
#include "files/trace_file.hpp"
#include "fuzz/targets.hpp"

namespace mc::fuzz {
namespace {

/// A file in memory, which the next call replaces.
std::filesystem::path file_of(std::string_view bytes) {
  static const int descriptor = ::memfd_create("input", 0);
  require(::ftruncate(descriptor, 0) == 0 &&
              ::pwrite(descriptor, bytes.data(), bytes.size(), 0) == std::ssize(bytes),
          "the input is saved");
  return "/proc/self/fd/" + std::to_string(descriptor);
}

void require_whole(const Draws& read) {
  require(read.values.size() == read.variables.size() * read.chains * read.draws, "each draw has a value");
}

}  // namespace

void table(std::string_view bytes) {
  const Table read = read_table(file_of(bytes));
  require(read.rows() > 0, "a table has rows");
  for (const Table::Column& column : read.columns()) {
    require(!column.name.empty() && column.values.size() == read.rows(), "a column has a name and all rows");
    const auto is_code = [&](double value) {
      return std::isnan(value) || (value >= 0 && value < static_cast<double>(column.levels.size()));
    };
    require(column.kind == Table::Column::Kind::numeric ||
                std::all_of(column.values.begin(), column.values.end(), is_code),
            "each code has a level");
    require(std::set(column.levels.begin(), column.levels.end()).size() == column.levels.size(),
            "levels differ");
  }
}

void json(std::string_view bytes) {
  const Data read = read_data(file_of(bytes));
  for (const std::string& name : read.names()) {
    const Data::Entry& entry = read.at(name);
    double count = 1;
    for (const std::size_t size : entry.shape) count *= static_cast<double>(size);
    require(count == static_cast<double>(entry.values.size()), "an array has the values of its shape");
  }
}

void draws(std::string_view bytes) {
  const Draws read = read_draws({file_of(bytes)});
  require_whole(read);
  require(std::set(read.variables.begin(), read.variables.end()).size() == read.variables.size(),
          "names differ");
}

/// The first letter says which file the rest is.
void run_files(std::string_view bytes) {
  const std::filesystem::path file = file_of(bytes.substr(bytes.empty() ? 0 : 1));
  if (bytes.starts_with('s')) {
    detail::read_summary_csv(file);
  } else if (bytes.starts_with('t')) {
    const Trace trace = detail::read_trace_cbor(file);
    require_whole(trace.statistics), require_whole(trace.prior);
  } else {
    require_whole(detail::read_draws_csv(file, Precision::float32));
  }
}

}  // namespace mc::fuzz
