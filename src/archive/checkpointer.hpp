// Lets plain nested code be stopped and taken up again. Each scope names the variables that say how far
// it has come. A checkpoint saves those of all open scopes; a resumed run enters the same scopes, finds
// its variables set, and so skips what was done.
#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "archive/archive.hpp"

namespace mc::detail {

class Checkpointer {
 public:
  using Persist = std::function<void(Archive&)>;

  enum Reading { again, once };

  /// While it lives, checkpoints hold what `persist` names. If the one being resumed has this scope, it is
  /// read here, and the open ones `again`: that undoes whatever the code between them did on its way in.
  class Scope {
   public:
    /// `checkpointer` may be null.
    Scope(Checkpointer* checkpointer, std::string name, Persist persist, Reading reading = again);
    Scope(const Scope&) = delete;
    Scope& operator=(const Scope&) = delete;
    ~Scope();

   private:
    Checkpointer* checkpointer_;
  };

  /// Without the innermost scopes, if some are `left_out`.
  void save(Archive& archive, std::size_t left_out = 0) const;
  /// Writes or reads the open scopes, without the list of them that a checkpoint has.
  void transfer(Archive& archive) const;
  /// For its scopes that are not open yet. It is let go once its innermost scope has been entered.
  void resume_from(std::shared_ptr<Archive> archive);
  /// Whether the checkpoint being resumed was written inside that scope, which is still to be entered.
  bool awaits(const std::string& name) const;

  /// Called wherever the open scopes hold all that is needed to go on. It may write a checkpoint, or throw.
  std::function<void()> at_safe_point;

 private:
  struct Open {
    std::string name;
    Persist persist;
    Reading reading;

    void transfer(Archive& archive) const {
      archive.within(name, [&] { persist(archive); });
    }
  };

  std::vector<Open> open_;
  std::vector<std::string> awaited_;
  std::shared_ptr<Archive> resumed_;
};

inline void safe_point(const Checkpointer* checkpointer) {
  if (checkpointer != nullptr && checkpointer->at_safe_point) checkpointer->at_safe_point();
}

/// Steps in a row, of which a resumed run skips those that had ended.
class Agenda {
 public:
  /// The step that was under way is called again, so up to its own scope it must do no harm twice.
  void operator()(const std::function<void()>& step) {
    if (reached_++ < ended_) return;
    step();
    ++ended_;
  }
  void persist(Archive& archive) { archive("ended", ended_); }

 private:
  int reached_ = 0, ended_ = 0;
};

}  // namespace mc::detail
