// Parses the first command again, from the checkpoint, and finds its files.
#include "cli/request.hpp"

#include "base/messages.hpp"
#include "options/table.hpp"
#include "run/checkpoints.hpp"
#include "run/identity.hpp"

namespace mc::cli {
namespace {

namespace fs = std::filesystem;

/// A file that the first command named, as it can be reached from here.
fs::path found_again(const fs::path& file, const fs::path& directory, const char* way_out) {
  std::error_code error;
  if (file != "-" && !fs::equivalent(directory, ".", error) && fs::exists(directory / file, error))
    return file.is_absolute() ? file : fs::weakly_canonical(directory / file);
  if (file != "-" && fs::exists(file, error)) return file;
  refuse("the run read {}. {}",
         file == "-" ? "standard input" : "'" + file.string() + "', which is not there now", way_out);
}

}  // namespace

Request resumed(const Request& given) {
  const fs::path folder = given.options.output.value_or("");
  detail::Identity identity;
  if (given.leads()) (*detail::open_checkpoint(folder))("identity", identity);
  if (const Communicator& team = given.options.communicator)
    team->broadcast([&](detail::Archive& archive) { identity.persist(archive); });
  std::vector<const char*> words{"manychain"};
  for (const std::string& word : identity.command) words.push_back(word.c_str());
  Request request =
      words.size() > 1 ? parse_arguments(static_cast<int>(words.size()), words.data()) : Request();
  if (request.command != Command::fit && request.command != Command::run) {
    refuse(
        "the run in '{}' was started by a program, not by this command. Run that again with Options::resume.",
        folder.string());
  }

  const fs::path directory = folder / identity.directory;
  if (given.data) {
    request.data = given.data;
  } else if (request.data) {
    request.data = found_again(*request.data, directory, "Name the same data with --data.");
  }
  if (request.command == Command::run) {
    request.model_file = given.model_file.empty()
                             ? found_again(request.model_file, directory, "Name it with --model-file.")
                             : given.model_file;
  }
  for (fs::path& file : request.start_files) file = found_again(file, directory, "Put it back.");

  Options& options = request.options;
  const Options& anew = given.options;
  options.resume = true;
  options.communicator = anew.communicator;
  if (anew.backend == Backend::cpu || identity.backend == Backend::cpu) options.devices.clear();
  // The checkpoint has the goal, which may have been changed since the first command.
  detail::for_each_option([&](const detail::Option& option, auto member) {
    if (option.on_resume == detail::Option::given_anew ||
        (option.on_resume == detail::Option::if_given && is_set(option, anew, member)))
      detail::field_of(options, member) = detail::field_of(anew, member);
  });
  if (given.has_formats) options.writing.formats = anew.writing.formats;
  request.quiet = given.quiet;
  return request;
}

}  // namespace mc::cli
