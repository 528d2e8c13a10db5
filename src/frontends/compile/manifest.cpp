// As text, a manifest is its own hash, the module's hash, and a line "stamp path" for each input.
#include "frontends/compile/manifest.hpp"

#include <fmt/core.h>
#include <sys/stat.h>

#include <algorithm>
#include <set>
#include <sstream>
#include <utility>

#include "frontends/compile/fingerprint.hpp"

namespace mc::detail {
namespace {

std::string input_stamp(const std::filesystem::path& file) {
  return is_system_file(file) ? time_stamp(file) : content_stamp(file);
}

std::set<std::string> prerequisites(std::string_view rule) {
  std::set<std::string> files;
  std::string file;
  for (std::size_t at = rule.find(':') + 1; at < rule.size(); ++at) {
    const std::string_view pair = rule.substr(at, 2);
    if (pair == "\\ " || pair == "\\#" || pair == "$$") {
      file += rule[++at];
    } else if (rule[at] == ' ' || rule[at] == '\n' || pair == "\\\n") {
      files.insert(std::exchange(file, {}));
    } else {
      file += rule[at];
    }
  }
  files.insert(file);
  files.erase("");
  return files;
}

}  // namespace

Manifest Manifest::from_make_rule(std::string_view rule, const std::filesystem::path& folder) {
  Manifest manifest;
  for (const std::string& file : prerequisites(rule))
    manifest.inputs.push_back({folder / file, input_stamp(folder / file)});
  return manifest;
}

std::optional<Manifest> Manifest::from_text(std::string_view text) {
  if (text.size() < hash_length || !text.starts_with(hash_of(text.substr(hash_length)))) return std::nullopt;
  std::istringstream lines{std::string(text.substr(hash_length))};
  Manifest manifest;
  lines >> manifest.module_hash;
  for (std::string stamp, file; lines >> stamp && std::getline(lines.ignore(), file);)
    manifest.inputs.push_back({file, stamp});
  return manifest;
}

std::string Manifest::text() const {
  std::string body = fmt::format("\n{}\n", module_hash);
  for (const Input& input : inputs) body += fmt::format("{} {}\n", input.stamp, input.file.string());
  return hash_of(body) + body;
}

bool Manifest::is_complete() const {
  return !inputs.empty() &&
         std::ranges::none_of(inputs, [](const Input& input) { return input.stamp.empty(); });
}

std::optional<std::filesystem::path> Manifest::changed_input() const {
  for (const Input& input : inputs) {
    if (input_stamp(input.file) != input.stamp) return input.file;
  }
  return std::nullopt;
}

std::optional<std::filesystem::path> Manifest::input_written_since(
    std::chrono::system_clock::time_point start) const {
  using namespace std::chrono;
  for (const Input& input : inputs) {
    // The change time, since a program can set the modification time back.
    struct stat status {};
    if (::stat(input.file.c_str(), &status) != 0) continue;
    const auto written = sys_seconds(seconds(status.st_ctim.tv_sec)) + nanoseconds(status.st_ctim.tv_nsec);
    // Some file systems keep whole seconds. A time in the future comes from a wrong clock.
    const auto latest = status.st_ctim.tv_nsec == 0 ? written + 1s : written;
    if (latest >= start && written <= system_clock::now()) return input.file;
  }
  return std::nullopt;
}

}  // namespace mc::detail
