// Broadcasts and reductions follow a binomial tree, whose root is the leader.
#include "team/team.hpp"

#include <algorithm>

#include <manychain/error.hpp>

namespace mc::detail {
namespace {

using Kind = PostOffice::Kind;

int parent_of(int rank) { return rank & (rank - 1); }

std::vector<int> children_of(const Seat& seat) {
  std::vector<int> children;
  for (int bit = 1; (seat.rank & bit) == 0 && seat.rank + bit < seat.size; bit *= 2)
    children.push_back(seat.rank + bit);
  return children;
}

void unpack(std::string_view bytes, std::span<double> values) {
  if (bytes.size() != values.size_bytes())
    throw RunError("the ranks have lost step: their sums differ in size");
  bytes.copy(reinterpret_cast<char*>(values.data()), bytes.size());
}

std::string written(const std::function<void(Archive&)>& persist) {
  std::string bytes;
  Archive archive([&](std::string_view more) { bytes += more; });
  persist(archive);
  archive.finish();
  return bytes;
}

void read(std::string_view bytes, int from, const std::function<void(Archive&)>& persist) {
  Archive archive(bytes, "what rank " + std::to_string(from) + " sent");
  persist(archive);
}

}  // namespace

std::shared_ptr<Team> make_team(std::unique_ptr<Transport> transport) {
  return std::make_shared<Team>(std::move(transport));
}

Share Share::among_first(std::int64_t chains) const {
  return {std::min(first, chains), std::clamp<std::int64_t>(chains - first, 0, count)};
}

Share Team::share_of(std::int64_t chains, int rank) const {
  const std::int64_t warps = (chains + 31) / 32;
  const auto start = [&](std::int64_t member) {
    return 32 * (member * (warps / size()) + std::min(member, warps % size()));
  };
  return Share{start(rank), start(rank + 1) - start(rank)}.among_first(chains);
}

void Team::together(const std::function<void()>& job) {
  if (!office_) return job();
  if (depth_++ == 0) office_->open();
  const auto leave = [&] {
    if (--depth_ == 0) office_->close();
  };
  try {
    job();
    wait_for_all();
  } catch (...) {
    office_->announce_failure();
    leave();
    throw;
  }
  leave();
}

void Team::check() const {
  if (office_) office_->check();
}

void Team::broadcast(std::string& bytes) const {
  if (!is_leader()) bytes = office_->receive(parent_of(seat().rank), Kind::broadcast);
  const std::vector<int> children = children_of(seat());
  std::for_each(children.rbegin(), children.rend(),
                [&](int child) { office_->send(child, Kind::broadcast, bytes); });
}

void Team::broadcast(std::span<double> values) const {
  if (size() == 1) return;
  std::string bytes(bytes_of(values));
  broadcast(bytes);
  unpack(bytes, values);
}

void Team::broadcast(const std::function<void(Archive&)>& persist) const {
  if (size() == 1) return;
  std::string bytes = is_leader() ? written(persist) : "";
  broadcast(bytes);
  if (!is_leader()) read(bytes, 0, persist);
}

void Team::send(int to, const std::function<void(Archive&)>& persist) const {
  office_->send(to, Kind::relay, written(persist));
}

void Team::receive(int from, const std::function<void(Archive&)>& persist) const {
  read(office_->receive(from, Kind::relay), from, persist);
}

void Team::combine(std::span<double> values, double (*join)(double, double)) const {
  std::vector<double> others(values.size());
  for (const int child : children_of(seat())) {
    unpack(office_->receive(child, Kind::combine), others);
    std::transform(values.begin(), values.end(), others.begin(), values.begin(), join);
  }
  if (!is_leader()) office_->send(parent_of(seat().rank), Kind::combine, bytes_of(values));
  broadcast(values);
}

void Team::largest(std::span<double> values) const {
  combine(values, [](double one, double other) { return std::max(one, other); });
}

double Team::sum(double count) const {
  combine({&count, 1}, [](double one, double other) { return one + other; });
  return count;
}

void Team::relay(std::span<double> values, const std::function<void()>& add) const {
  if (size() == 1) return add();
  const int rank = seat().rank;
  if (!is_leader()) unpack(office_->receive(rank - 1, Kind::relay), values);
  add();
  office_->send((rank + 1) % size(), Kind::relay, bytes_of(values));
  if (is_leader()) unpack(office_->receive(size() - 1, Kind::relay), values);
  broadcast(values);
}

void Team::gather(std::string_view own, const std::function<void(std::string_view)>& use) const {
  if (is_leader()) {
    use(own);
    for (int rank = 1; rank < size(); ++rank) use(office_->receive(rank, Kind::gather));
  } else {
    office_->send(0, Kind::gather, own);
  }
  // Else the others would run ahead, and fill the leader's memory.
  broadcast(std::span<double>());
}

}  // namespace mc::detail
