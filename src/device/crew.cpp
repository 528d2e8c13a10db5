// A work item goes out with the tuning and its chains' state, and comes back with the state and the trace.
#include "device/crew.hpp"

#include <algorithm>
#include <utility>

namespace mc::detail {
namespace {

/// Copies a member's columns on each rung out of a whole grid, or back.
struct Columns {
  Share share;
  std::int64_t chains, rungs;

  std::int64_t stride() const { return DeviceGrid::stride_for(rungs * padded_to_warps(share.count)); }

  std::vector<double> cut(const HostGrid& whole) const {
    std::vector<double> own(std::ssize(whole.values) / whole.stride * stride());
    for_each_run(whole, [&](std::int64_t in_whole, std::int64_t in_own) {
      std::copy_n(&whole.values[in_whole], share.count, &own[in_own]);
    });
    return own;
  }

  void paste(const std::vector<double>& own, HostGrid& whole) const {
    for_each_run(whole, [&](std::int64_t in_whole, std::int64_t in_own) {
      std::copy_n(&own[in_own], share.count, &whole.values[in_whole]);
    });
  }

  template <class Copy>
  void for_each_run(const HostGrid& whole, Copy copy) const {
    for (std::int64_t row = 0; row * whole.stride < std::ssize(whole.values); ++row) {
      for (std::int64_t rung = 0; rung < rungs; ++rung) {
        copy(row * whole.stride + rung * padded_to_warps(chains) + share.first,
             row * stride() + rung * padded_to_warps(share.count));
      }
    }
  }
};

}  // namespace

struct Crew::WorkItem {
  std::int64_t chains = 0, iterations = 0;  ///< no chains is the dismissal
  Share share{};
  std::vector<double> state{}, heats{}, trace{};
  std::int64_t trace_rows = 0;

  Columns columns(std::int64_t rungs) const { return {share, chains, rungs}; }
  void persist(Archive& archive) {
    archive("chains", chains)("iterations", iterations)("first", share.first)("count", share.count);
    archive("state", state)("heats", heats)("trace", trace)("trace_rows", trace_rows);
  }
};

bool Crew::pays(const Round& round) const {
  constexpr double seconds_of_a_message = 1e-3, bytes_a_second = 5e8;  // with the copies on both sides
  const Steering& steering = round.chains.steering;
  const bool is_plain = steering.held_parts == 0 && steering.destination.values == nullptr &&
                        (steering.heats.values == nullptr || round.heats != nullptr);
  if (team_.size() == 1 || round.chains.count <= warp_size || !is_plain) return false;
  const auto bytes =
      static_cast<double>(round.chains.state.rows() * round.chains.state.chains() * sizeof(double));
  // The least of several, since any one may have been held up.
  const double seconds = std::ranges::min(seconds_) * static_cast<double>(round.iterations);
  return seconds > 4 * (seconds_of_a_message + bytes / bytes_a_second);
}

void Crew::timed(const Round& round) {
  const Stopwatch watch;
  round.run_on(engine_);
  if (team_.size() == 1) return;
  engine_.wait();
  std::shift_right(seconds_.begin(), seconds_.end(), 1);
  seconds_.front() = watch.seconds() / static_cast<double>(round.iterations);
}

void Crew::run(const Round& round) { pays(round) ? share(round) : timed(round); }

void Crew::perform(WorkItem& item, Sampler& sampler) {
  Device& device = engine_.device();
  const auto sent = [&](const std::vector<double>& values, std::int64_t rows, std::int64_t rungs) {
    DeviceGrid grid(device, rows, rungs * padded_to_warps(item.share.count));
    if (!values.empty()) device.upload(grid.view().values, values.data(), values.size() * sizeof(double));
    return grid;
  };
  const auto fetched = [](const DeviceGrid& grid) {
    const HostGrid host = grid.download();
    return std::vector(host.values.begin(), host.values.end());
  };
  DeviceGrid state = sent(item.state, engine_.shape().state_rows(), sampler.rung_count());
  const DeviceGrid heats = sent(item.heats, 2, sampler.rung_count());
  DeviceGrid trace = sent({}, std::max<std::int64_t>(item.trace_rows, 1), 1);
  const Steering steering{.heats = item.heats.empty() ? Grid() : heats.view()};
  timed({{sampler, state, item.chains, steering, item.share},
         item.iterations,
         item.trace_rows > 0 ? &trace : nullptr});
  item.state = fetched(state);
  if (item.trace_rows > 0) item.trace = fetched(trace);
}

void Crew::share(const Round& round) {
  Sampler& sampler = round.chains.sampler;
  const int rungs = sampler.rung_count();
  HostGrid state = round.chains.state.download();
  const HostGrid heats = round.heats != nullptr ? round.heats->download() : HostGrid();
  const auto item_of = [&](int rank) {
    WorkItem item{round.chains.count, round.iterations, team_.share_of(round.chains.count, rank)};
    item.state = item.columns(rungs).cut(state);
    if (round.heats != nullptr) item.heats = item.columns(rungs).cut(heats);
    if (round.trace != nullptr) item.trace_rows = round.trace->rows();
    return item;
  };
  for (int rank = 1; rank < team_.size() && team_.share_of(round.chains.count, rank).count > 0; ++rank) {
    WorkItem item = item_of(rank);
    team_.send(rank, [&](Archive& archive) { archive("item", item)("engine", engine_)("sampler", sampler); });
    awaited_.push_back(rank);
  }
  WorkItem done = item_of(0);
  perform(done, sampler);

  HostGrid trace = round.trace != nullptr ? round.trace->download() : HostGrid();
  const auto take = [&] {
    done.columns(rungs).paste(done.state, state);
    if (round.trace != nullptr) done.columns(1).paste(done.trace, trace);
  };
  take();
  for (const int rank : std::exchange(awaited_, {})) {
    team_.receive(rank, [&](Archive& archive) { done.persist(archive); });
    take();
  }
  round.chains.state.upload(state);
  if (round.trace != nullptr) round.trace->upload(trace);
}

void Crew::dismiss() {
  // The leader's time may have run out in the middle of a round.
  for (const int rank : std::exchange(awaited_, {})) team_.receive(rank, [](Archive& /*archive*/) {});
  WorkItem none;
  for (int rank = 1; rank < team_.size(); ++rank)
    team_.send(rank, [&](Archive& archive) { archive("item", none); });
}

void Crew::serve() {
  Sampler sampler = engine_.new_sampler(Precision::float64);
  for (WorkItem item;;) {
    team_.receive(0, [&](Archive& archive) {
      archive("item", item);
      if (item.chains > 0) archive("engine", engine_)("sampler", sampler);
    });
    if (item.chains == 0) return;
    perform(item, sampler);
    team_.send(0, [&](Archive& archive) { item.persist(archive); });
  }
}

}  // namespace mc::detail
