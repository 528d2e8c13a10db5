// The files that a request names, for the command and for the Python package.
#include "cli/actions.hpp"
#include "files/folder.hpp"

namespace mc::cli {

void check_files(const Request& request) {
  const Options& options = request.options;
  if (!options.output || options.resume || !request.leads()) return;
  if (request.data) detail::require_spared(*request.data, *options.output);
  for (const auto& file : request.start_files) detail::require_spared(file, *options.output);
  if (request.command == Command::predict) {
    detail::check_side_output(*options.output, {detail::summary_file, detail::draws_file},
                              options.writing.force);
  } else {
    detail::check_output(*options.output, options.writing);
  }
}

Options options_with_starts(const Request& request) {
  Options options = request.options;
  TableFormat format = request.format;
  format.header_line.reset();  // the data's title is not theirs
  for (const auto& file : request.start_files) options.starts.push_back(read_data(file, format));
  return options;
}

std::optional<std::filesystem::path> model_file_of(const Request& request) {
  return request.model_file.empty() ? std::nullopt : std::optional(request.model_file);
}

}  // namespace mc::cli
