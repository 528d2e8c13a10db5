// A team within one process.
#include <deque>
#include <mutex>
#include <thread>

#include "base/shortage.hpp"
#include "team/team.hpp"

namespace mc::detail {
namespace {

struct Mailbox {
  std::mutex mutex;
  std::deque<std::pair<int, std::string>> messages;
};

class ThreadTransport final : public Transport {
 public:
  ThreadTransport(std::deque<Mailbox>& boxes, int rank) : boxes_(boxes), rank_(rank) {}

  Seat seat() const override {
    const auto size = static_cast<int>(boxes_.size());
    return {.rank = rank_, .size = size, .local_rank = rank_, .local_size = size};
  }
  void post(int to, std::string bytes) override {
    const std::lock_guard lock(boxes_[to].mutex);
    boxes_[to].messages.emplace_back(rank_, std::move(bytes));
  }
  bool has_sent(int /*to*/) override { return true; }
  std::optional<std::pair<int, std::string>> take() override {
    Mailbox& own = boxes_[rank_];
    const std::lock_guard lock(own.mutex);
    if (own.messages.empty()) return std::nullopt;
    std::pair first = std::move(own.messages.front());
    own.messages.pop_front();
    return first;
  }

 private:
  std::deque<Mailbox>& boxes_;
  int rank_;
};

}  // namespace

void on_threads(int members, const std::function<void(const std::shared_ptr<Team>&)>& job) {
  std::deque<Mailbox> boxes(members);
  const auto team_for = [&](int rank) { return make_team(std::make_unique<ThreadTransport>(boxes, rank)); };
  std::vector<std::jthread> others;
  const std::shared_ptr<Team> leader = team_for(0);
  leader->together([&] {
    for (int rank = 1; rank < members; ++rank) {
      others.push_back(start_thread(
          [&job, team = team_for(rank)] {
            try {
              team->together([&] { job(team); });
            } catch (...) {
              // The leader has been told, and throws it to the caller.
            }
          },
          "use fewer --devices"));
    }
    job(leader);
  });
}

}  // namespace mc::detail
