// Watches warm-up's pilots: for the run's trace, and to go on from them if the time runs out.
#pragma once

#include <vector>

#include <manychain/trace.hpp>

#include "algorithms/algorithm.hpp"

namespace mc::detail {

class PilotLog {
 public:
  /// After the pilots have advanced by so many iterations. It keeps their state if asked to.
  void note(const Engine& engine, const HostGrid& pilots, const Sampler& sampler, std::int64_t iterations,
            bool keeps_state);
  /// Of the last advance. It is empty unless that was kept.
  const HostGrid& last_pilots() const { return last_pilots_; }

  /// At most `most_stages`, evenly thinned, and always the last.
  std::vector<Trace::Stage> stages() const;
  void persist(Archive& archive);

  static constexpr std::size_t most_stages = 256;

 private:
  HostGrid last_pilots_;
  std::vector<Trace::Stage> stages_;
  Trace::Stage last_stage_;
  std::int64_t seen_ = 0, thin_ = 1;
};

/// Takes the place of an algorithm whose warm-up ran out of time: it samples untempered, as far as it was
/// tuned.
class Untuned final : public Algorithm {
 public:
  /// `pilots` is the state of the coldest rung's. It may be empty where a checkpoint is to be read.
  Untuned(Algorithm&& abandoned, HostGrid pilots)
      : Algorithm(std::move(abandoned)), pilots_(std::move(pilots)) {}

  void warm_up(const WarmupPlan& plan) override {
    sampler_.untemper();
    sampler_.use(plan.precision == Precision::float32 ? Precision::float32 : Precision::float64);
    warmed_ = without_warmup(engine(), sampler_, [&](int pilot, int k) { return pilots_(k, pilot); });
    warmed_.metric = "untuned";
  }

 private:
  HostGrid pilots_;
};

}  // namespace mc::detail
