// The pairs travel in the launch's own arguments, so a swap costs no copy either way.
#include "algorithms/tempering/exchange.hpp"

#include <algorithm>

#include "algorithms/tempering/kernels.hpp"
#include "algorithms/tempering/ladder.hpp"
#include "device/stopwatch.hpp"
#include "device/team_grid.hpp"

namespace mc::detail {

Exchange::Exchange(Engine& engine, int rungs, const Tempering& tempering, std::int64_t ladders,
                   const std::vector<double>& log_stones)
    : engine_(&engine),
      tempering_(&tempering),
      ladders_(ladders),
      kernel_(rung_kernels(engine.device().backend()).swap),
      plan_{.shape = engine.shape(),
            .rung_count = rungs,
            .sums = {},
            .tail_above = tempering.tail_above.value_or(0)},
      sums_(engine.device(), plan_.rows(), engine.own(ladders)),
      log_stones_(engine.device().allocate(plan_.gaps() * sizeof(double))),
      shifts_(engine.device().allocate(shift_count() * sizeof(int))) {
  engine.device().upload(log_stones_.get(), log_stones.data(), log_stones.size() * sizeof(double));
  plan_.sums = sums_.view();
  if (!log_stones.empty()) plan_.log_stones = static_cast<const double*>(log_stones_.get());
}

void Exchange::swap(const Launch& moves) {
  const Stopwatch watch;
  plan_.pair_count = 0;
  for (const auto& [first, second] :
       pairs_for(*tempering_, engine_->seed(), scheduled_++, plan_.rung_count)) {
    plan_.pairs[plan_.pair_count][0] = static_cast<std::uint8_t>(first);
    plan_.pairs[plan_.pair_count++][1] = static_cast<std::uint8_t>(second);
  }
  plan_.shifts =
      cycles_ < followed_cycles ? static_cast<int*>(shifts_.get()) + cycles_ * plan_.rung_count : nullptr;
  engine_->device().launch(kernel_, for_each_ladder(moves), &plan_);
  ++cycles_;
  seconds_ += watch.seconds();
}

void Exchange::clear() {
  sums_.clear(0, sums_.rows());
  engine_->device().clear(shifts_.get(), shift_count() * sizeof(int));
  cycles_ = 0;
  seconds_ = 0;
}

std::vector<double> Exchange::swap_rates(const SuperchainSums& totals) const {
  std::vector<double> rates(plan_.gaps());
  for (int gap = 0; gap < plan_.gaps(); ++gap)
    rates[gap] = totals.total(plan_.rate_row(gap)) / static_cast<double>(cycles_ * ladders_);
  return rates;
}

std::vector<int> Exchange::download_shifts() const {
  std::vector<int> shifts(std::min<std::size_t>(shift_count(), cycles_ * plan_.rung_count));
  engine_->device().download(shifts.data(), shifts_.get(), shifts.size() * sizeof(int));
  return shifts;
}

void Exchange::persist(Archive& archive) {
  archive("scans", cycles_)("scheduled", scheduled_)("seconds", seconds_);
  TeamGrid::of(*engine_, sums_, ladders_).persist(archive, "sums");
  std::vector<int> shifts = download_shifts();
  std::vector<double> numbers(shifts.begin(), shifts.end());
  archive.numbers("shifts", numbers);
  if (!archive.is_reading()) return;
  std::transform(numbers.begin(), numbers.end(), shifts.begin(),
                 [](double shift) { return static_cast<int>(shift); });
  engine_->device().upload(shifts_.get(), shifts.data(), shifts.size() * sizeof(int));
}

std::vector<std::vector<int>> Exchange::replica_paths() const {
  const std::vector<int> shifts = download_shifts();
  const int replicas = std::min(followed_replicas, plan_.rung_count);
  std::vector<std::vector<int>> paths(replicas);
  for (int replica = 0; replica < replicas; ++replica) {
    int rung = plan_.gaps() - replica * plan_.gaps() / std::max(replicas - 1, 1);
    for (int cycle = 0; cycle < followed_cycles && cycle < cycles_; ++cycle) {
      rung += shifts[cycle * plan_.rung_count + rung];
      paths[replica].push_back(rung);
    }
  }
  return paths;
}

}  // namespace mc::detail
