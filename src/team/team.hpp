// Those who share a run's chains: MPI's ranks, or threads with a GPU each. All run the same host code on the
// same sums, and call these operations in the same order. The leader alone tunes, writes and prints.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "archive/archive.hpp"
#include "team/post_office.hpp"

namespace mc::detail {

/// A member's run of chains. It starts on a whole warp, so each chain has the same neighbours in any split.
struct Share {
  std::int64_t first = 0, count = 0;

  /// Its part of the first `chains` alone.
  Share among_first(std::int64_t chains) const;
};

class Team {
 public:
  /// A team of one.
  Team() = default;
  explicit Team(std::unique_ptr<Transport> transport)
      : office_(std::make_unique<PostOffice>(std::move(transport))) {}

  Seat seat() const { return office_ ? office_->seat() : Seat(); }
  int size() const { return seat().size; }
  bool is_leader() const { return seat().rank == 0; }
  Traffic traffic() const { return office_ ? office_->traffic() : Traffic(); }
  std::optional<int> lost_rank() const { return office_ ? office_->lost_rank() : std::nullopt; }
  /// The leader's is never empty, and no other is larger.
  Share share_of(std::int64_t chains) const { return share_of(chains, seat().rank); }
  Share share_of(std::int64_t chains, int rank) const;

  /// Every member calls it, and the operations below only within it. If the job throws for one, it does
  /// for all.
  void together(const std::function<void()>& job);
  /// Throws if another member has failed.
  void check() const;

  /// From one member to another: `persist` writes on the one, and reads on the other.
  void send(int to, const std::function<void(Archive&)>& persist) const;
  void receive(int from, const std::function<void(Archive&)>& persist) const;
  /// All get the leader's.
  void broadcast(std::string& bytes) const;
  void broadcast(std::span<double> values) const;
  /// It is called to write on the leader, and to read on the others.
  void broadcast(const std::function<void(Archive&)>& persist) const;
  /// All get the largest of each.
  void largest(std::span<double> values) const;
  /// Of whole numbers, whose sum does not depend on its order.
  double sum(double count) const;
  void wait_for_all() const { sum(0); }
  /// `add` runs on one member after another, each on what the last left, and all get the result. So a sum
  /// over chains is taken in the same order in any split.
  void relay(std::span<double> values, const std::function<void()>& add) const;
  /// Calls `use` on the leader with each member's bytes, in the members' order.
  void gather(std::string_view own, const std::function<void(std::string_view)>& use) const;

 private:
  void combine(std::span<double> values, double (*join)(double, double)) const;

  std::unique_ptr<PostOffice> office_;
  int depth_ = 0;
};

/// Runs `job` for each member of a new team: the leader's on this thread, and each other on its own.
void on_threads(int members, const std::function<void(const std::shared_ptr<Team>&)>& job);

}  // namespace mc::detail
