// Reads the chains' tallies after each advance.
#include "perfect/run.hpp"

#include <fmt/core.h>

#include <cmath>

#include <manychain/detail/declare_update.hpp>
#include <manychain/perfect.hpp>

#include "base/terminal_text.hpp"

namespace mc::detail {
namespace {

class ExactScheme final : public Scheme {
 public:
  using Scheme::Scheme;

  std::int64_t round() const override { return 1; }

  void advance(DeviceGrid& state, std::int64_t draws, const Recording& recording,
               std::int64_t done) override {
    Scheme::advance(state, draws, recording, done);
    require_exact(state);
  }
  std::int64_t cut_short(DeviceGrid& state, std::int64_t iterations,
                         const Recording& /*recording*/) override {
    require_exact(state);
    return iterations;
  }

  Findings findings(const DeviceGrid& state) const override {
    const SuperchainSums sums(engine(), state.view(engine().shape().tally_row(0)), unfinished_tally,
                              chains());
    Coalescence found{code().plan.is_fill ? "Fill's algorithm"
                      : code().top
                          ? "coupling from the past"
                          : "coupling from the past, from " + counted(code().plan.start_count, "start"),
                      limit(),
                      {}};
    for (int row = 0; row < unfinished_tally; ++row) found.draws.push_back(std::llround(sums.total(row)));
    while (!found.draws.empty() && found.draws.back() == 0) found.draws.pop_back();
    return {.coalescence = found};
  }

 private:
  const UpdateCode& code() const { return *engine().model().update; }
  std::int64_t limit() const { return std::int64_t{1} << code().plan.doublings; }
  std::int64_t total(const DeviceGrid& state, int row) const {
    return std::llround(SuperchainSums(engine(), state.view(row), 1, chains()).total(0));
  }

  void require_exact(const DeviceGrid& state) const {
    const Shape& shape = engine().shape();
    if (const std::int64_t impossible = total(state, shape.nan_row()); impossible > 0) {
      throw InputError(
          fmt::format("update led to a state without a finite density in {}. Keep the values in range, and "
                      "the state possible.",
                      counted(impossible, "draw")));
    }
    const std::int64_t unfinished = total(state, shape.tally_row(unfinished_tally));
    if (unfinished == 0) return;
    throw NotCoalesced(
        fmt::format("{} of {} did not coalesce within {}, so the run has no results{}. Raise --max-sweeps "
                    "and keep --seed {}; "
                    "if that does not help, the update mixes too slowly, or its starts can never meet.",
                    grouped(unfinished), counted(chains(), "chain"), counted(limit(), "sweep"),
                    code().plan.is_fill ? "" : ": leaving out or replacing a slow draw would bias the rest",
                    engine().seed()));
  }
};

}  // namespace

WarmupPlan plan_perfect(const Program& program, const Description& model, Backend backend) {
  const Precision precision = model.update->precision;
  const Kernels kernels = program.kernels_for(model, backend, Move::perfect, {&precision, 1}).front();
  return {precision, kernels, kernels, 0};
}

Warmed skip_warmup(Engine& engine, const WarmupPlan& plan) {
  engine.kernels = plan.narrow;
  engine.tuning().step_size = Estimate::undefined;
  const Shape& shape = engine.shape();
  DeviceGrid pilots(engine.device(), shape.state_rows(), pilot_count);
  HostGrid host = pilots.download();
  for (int row = 0; row < shape.dimension; ++row) {
    for (int pilot = 0; pilot < pilot_count; ++pilot) host(row, pilot) = engine.model().starts.front()[row];
  }
  pilots.upload(host);
  const DeviceGrid variables(engine.device(), shape.variables, pilot_count);
  engine.evaluate(pilots, pilot_count, variables.view());

  Warmed warmed{.pilots = pilots, .precision = plan.precision};
  const HostGrid values = variables.download();
  for (int row = 0; row < shape.variables; ++row) {
    warmed.center.push_back(std::isfinite(values(row, 0)) ? values(row, 0) : 0);
  }
  return warmed;
}

std::unique_ptr<Scheme> draw_exactly(Engine& engine, std::int64_t chains) {
  return std::make_unique<ExactScheme>(engine, chains);
}

}  // namespace mc::detail
