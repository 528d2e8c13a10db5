// What carries messages between those who share a run: MPI's ranks, or threads with a GPU each.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <utility>

namespace mc::detail {

class Team;

struct Seat {
  int rank = 0, size = 1;
  int local_rank = 0, local_size = 1;  ///< among those on this machine
  bool is_remote = false;              ///< the others are processes, and can die alone
  bool allows_threads = true;          ///< a thread other than the caller's may use it
};

/// No call waits, and no two are made at once. Messages from one sender arrive in order.
class Transport {
 public:
  Transport() = default;
  Transport(const Transport&) = delete;
  Transport& operator=(const Transport&) = delete;
  virtual ~Transport() = default;

  virtual Seat seat() const = 0;
  virtual void post(int to, std::string bytes) = 0;
  /// Whether all that was posted to that rank has left.
  virtual bool has_sent(int to) = 0;
  /// A message that has arrived, with its sender.
  virtual std::optional<std::pair<int, std::string>> take() = 0;
};

std::shared_ptr<Team> make_team(std::unique_ptr<Transport> transport);

}  // namespace mc::detail
