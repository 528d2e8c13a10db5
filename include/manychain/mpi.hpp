// Shares a run among the ranks of a caller's communicator. It is compiled with the caller's own MPI.
#pragma once

#include <mpi.h>

#include <climits>
#include <list>
#include <memory>
#include <new>
#include <optional>
#include <string>
#include <utility>

#include <manychain/detail/transport.hpp>
#include <manychain/error.hpp>
#include <manychain/options.hpp>

namespace mc {
namespace detail {

// The analyser looks for an MPI_Wait after each request, and these are tested instead.
// NOLINTBEGIN(clang-analyzer-optin.mpi.MPI-Checker)
class MpiTransport final : public Transport {
 public:
  /// The copy is never freed: after a failure it may hold messages, which a later one must not get.
  explicit MpiTransport(MPI_Comm given) {
    check(MPI_Comm_dup(given, &own_));
    check(MPI_Comm_set_errhandler(own_, MPI_ERRORS_RETURN));
    check(MPI_Comm_rank(own_, &seat_.rank));
    check(MPI_Comm_size(own_, &seat_.size));
    MPI_Comm machine = MPI_COMM_NULL;
    check(MPI_Comm_split_type(own_, MPI_COMM_TYPE_SHARED, seat_.rank, MPI_INFO_NULL, &machine));
    check(MPI_Comm_rank(machine, &seat_.local_rank));
    check(MPI_Comm_size(machine, &seat_.local_size));
    check(MPI_Comm_free(&machine));
    int level = MPI_THREAD_SINGLE;
    check(MPI_Query_thread(&level));
    seat_.is_remote = true;
    seat_.allows_threads = level >= MPI_THREAD_SERIALIZED;
  }
  MpiTransport(const MpiTransport&) = delete;
  MpiTransport& operator=(const MpiTransport&) = delete;
  /// MPI may still use the bytes of a transfer that a failure cut short, so they are left to it.
  ~MpiTransport() override {
    static auto* const abandoned = new (std::nothrow) std::list<Transfer>;
    if (abandoned == nullptr) return;
    abandoned->splice(abandoned->end(), sending_);
    abandoned->splice(abandoned->end(), arriving_);
  }

  Seat seat() const override { return seat_; }

  void post(int to, std::string bytes) override {
    if (bytes.size() > INT_MAX) throw RunError("a message between ranks would pass MPI's limit of 2 GB");
    Transfer& transfer = sending_.emplace_back(Transfer{to, std::move(bytes)});
    check(MPI_Isend(transfer.bytes.data(), static_cast<int>(transfer.bytes.size()), MPI_BYTE, to, 0, own_,
                    &transfer.request));
  }

  bool has_sent(int to) override {
    sending_.remove_if(is_done);
    for (const Transfer& transfer : sending_) {
      if (transfer.partner == to) return false;
    }
    return true;
  }

  std::optional<std::pair<int, std::string>> take() override {
    if (arriving_.empty()) {
      int found = 0;
      int count = 0;
      MPI_Message message = MPI_MESSAGE_NULL;
      MPI_Status status;
      check(MPI_Improbe(MPI_ANY_SOURCE, 0, own_, &found, &message, &status));
      if (found == 0) return std::nullopt;
      check(MPI_Get_count(&status, MPI_BYTE, &count));
      Transfer& transfer = arriving_.emplace_back(Transfer{status.MPI_SOURCE, std::string(count, '\0')});
      check(MPI_Imrecv(transfer.bytes.data(), count, MPI_BYTE, &message, &transfer.request));
    }
    if (!is_done(arriving_.front())) return std::nullopt;
    std::pair arrived(arriving_.front().partner, std::move(arriving_.front().bytes));
    arriving_.clear();
    return arrived;
  }

 private:
  struct Transfer {
    int partner;
    std::string bytes;
    MPI_Request request = MPI_REQUEST_NULL;
  };

  static void check(int status) {
    if (status == MPI_SUCCESS) return;
    std::string text(MPI_MAX_ERROR_STRING, '\0');
    int length = 0;
    MPI_Error_string(status, text.data(), &length);
    throw RunError("MPI failed: " + text.substr(0, length));
  }

  static bool is_done(Transfer& transfer) {
    int done = 0;
    check(MPI_Test(&transfer.request, &done, MPI_STATUS_IGNORE));
    return done != 0;
  }

  MPI_Comm own_ = MPI_COMM_NULL;
  Seat seat_;
  std::list<Transfer> sending_, arriving_;
};
// NOLINTEND(clang-analyzer-optin.mpi.MPI-Checker)

/// Throws InputError if the launcher started more processes than that.
void require_whole_world(int ranks);

}  // namespace detail

/// For Options::communicator. All its ranks call this together, once; it serves any number of runs.
/// With MPI_THREAD_SERIALIZED or more, a thread watches for dead ranks while a run lasts.
/// Throws InputError under the launcher of another MPI, where each process is a world of its own.
inline Communicator communicator(MPI_Comm ranks) {
  int world = 0;
  MPI_Comm_size(MPI_COMM_WORLD, &world);
  detail::require_whole_world(world);
  return detail::make_team(std::make_unique<detail::MpiTransport>(ranks));
}

}  // namespace mc
