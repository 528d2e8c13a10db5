// A run's hold on its folder, and the checkpoint in it.
#pragma once

#include <algorithm>
#include <filesystem>
#include <memory>
#include <optional>

#include <manychain/options.hpp>

#include "archive/checkpointer.hpp"
#include "device/stopwatch.hpp"
#include "files/folder_lock.hpp"
#include "team/team.hpp"

namespace mc::detail {

inline constexpr double usual_checkpoint_seconds = 60;

/// Throws InputError if there is none, or it is damaged or of a later format.
std::shared_ptr<Archive> open_checkpoint(const std::filesystem::path& folder, bool verifies_checksum = true);

class Checkpoints {
 public:
  /// The leader takes the folder, and opens the checkpoint of a run that is to be resumed. Without
  /// Options::output nothing is ever written.
  Checkpoints(const Options& options, const Team& team);

  Checkpointer checkpointer;

  bool has_folder() const { return options_.output.has_value(); }
  bool is_due() const {
    const double interval =
        options_.checkpoint_seconds.value_or(std::max(usual_checkpoint_seconds, 50 * last_seconds_));
    return has_folder() && (is_hurried_ || since_last_.seconds() >= interval);
  }
  /// Makes the next one due.
  void hurry() { is_hurried_ = true; }
  /// All who have a part of the open scopes call it. A failure leaves the last checkpoint as it was.
  void write(std::size_t scopes_left_out = 0);
  /// Gives the others the leader's open scopes.
  void share() {
    team_.broadcast([&](Archive& archive) { checkpointer.transfer(archive); });
  }
  /// If the leader's checkpoint has that scope, the others get ready to read their parts of it.
  void share_checkpoint(const std::string& scope);

  /// From here on the input counts as good, and a run that --force replaces is given up.
  void commit();
  /// For a new run that would fail again if it were resumed: leaves the folder as it was found.
  void withdraw() noexcept;

  std::int64_t count() const { return count_; }
  double seconds() const { return seconds_; }

 private:
  const Options& options_;
  const Team& team_;
  std::optional<FolderLock> lock_;
  Stopwatch since_last_;
  std::int64_t count_ = 0;
  double seconds_ = 0, last_seconds_ = 0;
  bool is_committed_, is_hurried_ = false, needs_spool_ = false;
};

/// Gives a checkpoint of format 1 the records of format 2. An unfinished warm-up starts over.
void upgrade_format_1(Archive& checkpoint);

}  // namespace mc::detail
