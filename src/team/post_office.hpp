// Messages between the members of a team, such that nobody waits for one who has failed or died.
#pragma once

#include <cstdint>
#include <deque>
#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <string_view>
#include <thread>

#include <manychain/detail/transport.hpp>

namespace mc::detail {

struct Traffic {
  std::int64_t messages = 0, bytes = 0;
};

/// The seconds after which a silent rank counts as lost.
double silence_limit();

class PostOffice {
 public:
  /// The first four are the team's operations. A member that gets one for another has lost step.
  enum class Kind : char { combine, broadcast, gather, relay, pulse, bad_input, failure, cancelled, lost };

  explicit PostOffice(std::unique_ptr<Transport> transport)
      : transport_(std::move(transport)), seat_(transport_->seat()) {}

  const Seat& seat() const { return seat_; }
  /// Sent and received here, without pulses.
  Traffic traffic() const { return traffic_; }
  /// A rank that stopped answering. MPI cannot be shut down in good order after that.
  std::optional<int> lost_rank() const { return lost_rank_; }

  /// Between these two, pulses go round the ranks. What is left over from one job is never seen by the next.
  void open();
  void close();

  // These throw what another member has announced.
  void send(int to, Kind kind, std::string_view bytes);
  std::string receive(int from, Kind kind);
  void check();

  /// Tells the others of the exception being handled, unless it came from one of them.
  void announce_failure() noexcept;

 private:
  struct Letter {
    Kind kind;
    std::string bytes;
  };

  void post(int to, Kind kind, std::string_view bytes);
  void tell_all(Kind kind, std::string_view text);
  void sort_arrivals();
  void throw_if_failed();
  void wait_until(const std::function<bool()>& is_ready);
  void send_pulses(const std::stop_token& stop);

  std::unique_ptr<Transport> transport_;
  Seat seat_;
  Traffic traffic_;
  std::optional<int> lost_rank_;

  std::mutex mutex_;  ///< over the transport, and all below
  std::uint32_t job_ = 0;
  std::map<std::pair<std::uint32_t, int>, std::deque<Letter>> letters_;  ///< by job and sender
  std::map<std::uint32_t, Letter> failures_;                             ///< the first of each job
  /// Of the last pulse heard. A job's first pulse may come while this rank is still in the job before.
  std::optional<std::uint32_t> pulsed_job_;
  int missed_pulses_ = 0;
  bool has_heard_of_failure_ = false;
  std::jthread pulses_;
};

}  // namespace mc::detail
