// A message is its kind, the number of its job, and its bytes.
#include "team/post_office.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <condition_variable>
#include <cstdlib>
#include <cstring>
#include <exception>
#include <new>

#include <manychain/error.hpp>

#include "base/messages.hpp"
#include "base/shortage.hpp"

namespace mc::detail {
namespace {

constexpr std::size_t heading_bytes = 1 + sizeof(std::uint32_t);
constexpr int pulses_a_second = 4;

}  // namespace

double silence_limit() {
  const char* const given = std::getenv("MANYCHAIN_RANK_TIMEOUT");
  const double seconds = given != nullptr ? std::strtod(given, nullptr) : 0;
  return seconds > 0 ? std::max(seconds, 1.0) : 60;
}

void PostOffice::open() {
  missed_pulses_ = 0;
  has_heard_of_failure_ = false;
  if (!seat_.is_remote || !seat_.allows_threads || seat_.size == 1) return;
  // A rank is watched from its first pulse on, and on a busy machine the thread may start late.
  post((seat_.rank + 1) % seat_.size, Kind::pulse, "");
  pulses_ = start_thread([this](const std::stop_token& stop) { send_pulses(stop); });
}

void PostOffice::close() {
  pulses_ = {};
  if (!lost_rank_) failures_.erase(job_++);
  letters_.erase(letters_.begin(), letters_.lower_bound({job_, 0}));
}

void PostOffice::post(int to, Kind kind, std::string_view bytes) {
  std::string message(heading_bytes, static_cast<char>(kind));
  std::memcpy(&message[1], &job_, sizeof job_);
  transport_->post(to, std::move(message.append(bytes)));
}

void PostOffice::tell_all(Kind kind, std::string_view text) {
  for (int rank = 0; rank < seat_.size; ++rank) {
    if (rank != seat_.rank) post(rank, kind, text);
  }
}

void PostOffice::sort_arrivals() {
  while (auto arrived = transport_->take()) {
    auto& [from, bytes] = *arrived;
    std::uint32_t job = 0;
    std::memcpy(&job, &bytes[1], sizeof job);
    const auto kind = static_cast<Kind>(bytes.front());
    Letter letter{kind, std::move(bytes.erase(0, heading_bytes))};
    if (job < job_) continue;
    if (kind < Kind::pulse) {
      letters_[{job, from}].push_back(std::move(letter));
    } else if (kind > Kind::pulse) {
      failures_.emplace(job, std::move(letter));
    } else {
      missed_pulses_ = 0;
      pulsed_job_ = job;
    }
  }
}

void PostOffice::throw_if_failed() {
  const auto found = failures_.find(job_);
  if (found == failures_.end()) return;
  has_heard_of_failure_ = true;
  const auto& [kind, text] = found->second;
  if (kind == Kind::cancelled) throw Cancelled();
  if (kind == Kind::bad_input) throw InputError(text);
  if (kind == Kind::failure) throw RunError(text);
  lost_rank_ = std::stoi(text);
  fail_run("rank {} has stopped answering: its process or its machine has failed", text);
}

void PostOffice::check() {
  const std::lock_guard lock(mutex_);
  sort_arrivals();
  throw_if_failed();
}

/// It sleeps for 3% of what it has waited, so a long wait leaves the core to those at work.
void PostOffice::wait_until(const std::function<bool()>& is_ready) {
  using namespace std::chrono_literals;
  for (const auto start = std::chrono::steady_clock::now();;) {
    {
      const std::lock_guard lock(mutex_);
      sort_arrivals();
      if (is_ready()) return;
      throw_if_failed();
    }
    const auto waited = std::chrono::steady_clock::now() - start;
    if (waited < 1ms) {
      std::this_thread::yield();
    } else {
      std::this_thread::sleep_for(std::min<std::chrono::nanoseconds>(waited / 32, 1ms));
    }
  }
}

void PostOffice::send(int to, Kind kind, std::string_view bytes) {
  ++traffic_.messages;
  traffic_.bytes += std::ssize(bytes);
  {
    const std::lock_guard lock(mutex_);
    post(to, kind, bytes);
  }
  wait_until([&] { return transport_->has_sent(to); });
}

std::string PostOffice::receive(int from, Kind kind) {
  Letter letter{};
  wait_until([&] {
    std::deque<Letter>& waiting = letters_[{job_, from}];
    if (waiting.empty()) return false;
    letter = std::move(waiting.front());
    waiting.pop_front();
    return true;
  });
  if (letter.kind != kind) throw RunError("the ranks have lost step: run one build, with one set of options");
  ++traffic_.messages;
  traffic_.bytes += std::ssize(letter.bytes);
  return std::move(letter.bytes);
}

void PostOffice::announce_failure() noexcept {
  const std::lock_guard lock(mutex_);
  if (std::exchange(has_heard_of_failure_, true)) return;
  const std::string lead = seat_.is_remote ? fmt::format("on rank {}, ", seat_.rank) : "";
  try {
    try {
      throw;
    } catch (const Cancelled&) {
      tell_all(Kind::cancelled, "");
    } catch (const InputError& error) {
      tell_all(Kind::bad_input, lead + error.what());
    } catch (const OutOfMemory& error) {
      tell_all(Kind::failure, lead + error.what());
    } catch (const std::bad_alloc&) {
      tell_all(Kind::failure, lead + OutOfMemory().what());
    } catch (const std::exception& error) {
      tell_all(Kind::failure, lead + error.what());
    } catch (...) {
      tell_all(Kind::failure, lead + "the model threw something that is not a std::exception");
    }
  } catch (...) {
    // The transport itself has failed, and the others will miss our pulses.
    lost_rank_ = seat_.rank;
  }
}

/// Each rank listens for the one before it. It counts its own pulses, not the time: a job that was
/// suspended as a whole has lost nobody.
void PostOffice::send_pulses(const std::stop_token& stop) {
  const double limit = pulses_a_second * silence_limit();
  const int next = (seat_.rank + 1) % seat_.size;
  const std::string previous = std::to_string((seat_.rank + seat_.size - 1) % seat_.size);
  std::condition_variable_any never;
  std::unique_lock lock(mutex_);
  try {
    do {
      if (transport_->has_sent(next)) post(next, Kind::pulse, "");
      sort_arrivals();
      if (pulsed_job_ >= job_ && ++missed_pulses_ > limit &&
          failures_.emplace(job_, Letter{Kind::lost, previous}).second) {
        tell_all(Kind::lost, previous);
      }
    } while (!never.wait_for(lock, stop, std::chrono::milliseconds(1000 / pulses_a_second),
                             [&] { return stop.stop_requested(); }));
  } catch (const std::exception& error) {
    failures_.emplace(job_, Letter{Kind::failure, error.what()});
  }
}

}  // namespace mc::detail
