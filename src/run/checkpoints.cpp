// A checkpoint is written under another name, flushed to the disk, and then renamed.
#include "run/checkpoints.hpp"

#include <fmt/core.h>

#include <exception>

#include <manychain/error.hpp>
#include <manychain/fit.hpp>

#include "archive/mapped_file.hpp"
#include "base/messages.hpp"
#include "base/pending_file.hpp"
#include "files/folder.hpp"

namespace mc::detail {
namespace {

namespace fs = std::filesystem;

constexpr const char* replaced_file = ".checkpoint.replaced";

void require_checkpoint(const fs::path& folder) {
  std::error_code error;
  if (fs::exists(folder / checkpoint_file, error)) return;
  refuse("cannot resume '{}': {}. Name the folder that --output wrote, or start the run again.",
         folder.string(),
         fs::is_directory(folder, error) ? "it has no checkpoint" : "there is no such folder");
}

}  // namespace

std::shared_ptr<Archive> open_checkpoint(const fs::path& folder, bool verifies_checksum) {
  struct Opened {
    MappedFile file;
    Archive archive;
    Opened(const fs::path& path, bool verifies)
        : file(path), archive(file.bytes(), fmt::format("'{}'", path.string()), verifies) {}
  };
  require_checkpoint(folder);
  const auto opened = std::make_shared<Opened>(folder / checkpoint_file, verifies_checksum);
  if (opened->archive.format() == 1) upgrade_format_1(opened->archive);
  return {opened, &opened->archive};
}

Checkpoints::Checkpoints(const Options& options, const Team& team)
    : options_(options), team_(team), is_committed_(options.resume) {
  if (!options.output || !team.is_leader()) return;
  WriteOptions writing = options.writing;
  writing.force |= options.resume;
  if (options.resume) require_checkpoint(*options.output);
  check_output(*options.output, writing);
  lock_.emplace(*options.output);
  if (options.resume) checkpointer.resume_from(open_checkpoint(*options.output));
}

void Checkpoints::write(std::size_t scopes_left_out) {
  if (!options_.output) return;
  const Stopwatch watch;
  const fs::path& folder = *options_.output;
  // A failure waits until the others have sent all that they have, so that the team stays in step.
  std::exception_ptr failure;
  const auto attempt = [&](const auto& action) {
    try {
      if (!failure && lock_) action();
    } catch (const RunError&) {
      failure = std::current_exception();
    }
  };
  std::optional<PendingFile> file;
  attempt([&] {
    if (count_ == 0) remove_unfinished_files(folder);
    file.emplace(folder / checkpoint_file);
  });
  Archive archive(lock_ ? [&](std::string_view bytes) { attempt([&] { file.value().write(bytes); }); }
                        : Archive::Sink());
  checkpointer.save(archive, scopes_left_out);
  archive.finish();
  attempt([&] {
    std::error_code absent;
    if (count_ == 0 && !is_committed_) fs::rename(folder / checkpoint_file, folder / replaced_file, absent);
    file.value().publish_durably();
  });
  if (failure) std::rethrow_exception(failure);
  last_seconds_ = watch.seconds();
  ++count_;
  seconds_ += last_seconds_;
  since_last_ = {};
  is_hurried_ = false;
}

void Checkpoints::share_checkpoint(const std::string& scope) {
  needs_spool_ = checkpointer.awaits(scope);
  if (team_.sum(needs_spool_ ? 1 : 0) == 0) return;
  // The leader has verified its own, and replaces it only after the others have sent their parts of the next.
  const fs::path folder = options_.output.value_or("");
  if (!team_.is_leader()) checkpointer.resume_from(open_checkpoint(folder, false));
  const MappedFile file(folder / checkpoint_file);
  const std::string_view own = file.bytes().substr(file.bytes().size() - sizeof(std::uint32_t));
  std::string leaders(own);
  team_.broadcast(leaders);
  if (own != leaders)
    refuse("'{}' has another checkpoint than on rank 0. Use a folder that all ranks share.", folder.string());
}

void Checkpoints::commit() {
  std::error_code absent;
  if (lock_) fs::remove(options_.output.value() / replaced_file, absent);
  if (lock_ && !needs_spool_) fs::remove(options_.output.value() / spool_file, absent);
  is_committed_ = true;
}

void Checkpoints::withdraw() noexcept {
  if (options_.resume || !lock_ || count_ == 0 || !options_.output) return;
  std::error_code absent;
  fs::remove(*options_.output / checkpoint_file, absent);
  if (is_committed_) fs::remove(*options_.output / spool_file, absent);
  fs::rename(*options_.output / replaced_file, *options_.output / checkpoint_file, absent);
}

}  // namespace mc::detail
