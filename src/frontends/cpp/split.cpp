// Plans how the threads of a split chain share a user's model, by inspecting what each of them would do.
#include "model/split.hpp"

#include <algorithm>
#include <cmath>

#include <manychain/error.hpp>

#include "frontends/cpp/sampler.hpp"

namespace mc::detail {
namespace {

/// A loop may carry plain numbers from row to row, such as a place in a ragged array, or leave values behind
/// for a derived quantity. It cannot be split.
bool shares_add_up(const HostModel& model) {
  constexpr int shares = 3;
  Point point(model.plan.coordinates);

  const auto agree = [](double a, double b) {
    return a == b || std::abs(a - b) <= 1e-12 * (1 + std::abs(b));
  };
  try {
    Point derived;
    double whole = math::not_a_number;
    for (const double scale : {0.5, -0.5, 0.01, 2.0}) {
      for (int k = 0; k < model.plan.coordinates; ++k) point[k] = scale * std::sin(k + 1);
      whole = model.evaluate(point, &derived).total(1);
      if (std::isfinite(whole)) break;
    }
    double sum = 0;
    for (int index = 0; index < shares; ++index) {
      Inspector inspector = model.new_inspector();
      inspector.share = {index, shares};
      Point own;
      sum += model.evaluate(point, inspector, &own).total(1);
      for (std::size_t k = 0; k < own.size(); ++k) {
        if (inspector.reported[k] && !agree(own[k], derived[k]) && !std::isnan(derived[k])) return false;
      }
    }
    return std::isfinite(whole) && agree(sum, whole);
  } catch (const InputError&) {
    return false;
  }
}

class SplitPlanner {
 public:
  explicit SplitPlanner(const HostModel& model)
      : model_(model),
        position_(model.plan.coordinates),
        values_(model.plan.slots),
        variables_(model.plan.variables.size()) {}

  double longest(int threads) {
    return inspect({0, threads}).operations + 2.0 * static_cast<double>(uses_.size()) +
           in_transforms(threads);
  }

  /// Returns the lanes of a thread's workspace, or 0 if a block would take more than `most_numbers`.
  int lay_out(int threads, double most_numbers, SplitLayout& layout) {
    const int slots = model_.plan.slots;
    std::vector<long> counts(slots);
    for (int thread = 0; thread < threads; ++thread) {
      const Inspector seen = inspect({thread, threads});
      layout.capacity = layout.capacity.or_larger(
          {seen.peak_slots - slots, seen.peak_edges, seen.peak_locals, seen.peak_arguments});
      for (const int slot : uses_) ++counts[slot];
    }
    std::vector<int> homes(slots, -1);
    double cells = 0;
    for (int slot = 0; slot < slots; ++slot) {
      if (slot == constant_slot || counts[slot] >= threads) homes[slot] = slots + layout.home_count++;
      cells += static_cast<double>(homes[slot] < 0 ? counts[slot] : threads);
    }
    layout.first_cell = layout.capacity.slots += layout.home_count;
    if (cells > most_numbers) return 0;

    // Until the workspace is known, a cell is a lane and a thread.
    std::vector<Contribution> contributions;
    for (int slot = constant_slot + 1; slot < slots; ++slot) {
      if (counts[slot] == 0) contributions.push_back({slot});
      for (int thread = 0; homes[slot] >= 0 && thread < threads; ++thread)
        contributions.push_back({slot, long{homes[slot] - slots} * threads + thread});
    }
    for (int thread = 0; thread < threads; ++thread) {
      inspect({thread, threads});
      int next = layout.first_cell;
      for (const int slot : uses_) {
        if (homes[slot] < 0) contributions.push_back({slot, long{next++} * threads + thread});
      }
      layout.capacity.slots = std::max(layout.capacity.slots, next);
    }
    in_transforms(threads);
    layout.of_a_piece = of_a_piece_;
    const long lanes = std::max(layout.capacity.lanes(), of_a_piece_.lanes() + beside_tape_);
    if (static_cast<double>(lanes * threads) > most_numbers) return 0;
    for (Contribution& each : contributions) {
      if (each.cell != Contribution::nothing)
        each.cell = cell_of(static_cast<int>(each.cell % threads), static_cast<int>(each.cell / threads),
                            static_cast<int>(lanes));
    }
    layout.homes = model_.plan.storage.add(homes);
    layout.to_slots = {model_.plan.storage.add(gather_table(contributions))};
    return static_cast<int>(lanes);
  }

 private:
  /// It leaves the uses of the parameters, without the transforms'.
  Inspector inspect(RowShare share) {
    if (!std::exchange(has_values_, true)) {
      Inspector first = model_.new_inspector();
      first.share = share;
      model_.terms(model_.layout, first, position_.data(), values_.data(), variables_.data());
    }
    Inspector inspector = model_.new_inspector();
    inspector.share = share;
    inspector.shares_sums = inspector.has_values = true;
    inspector.uses = &uses_;
    uses_.clear();
    model_.terms(model_.layout, inspector, position_.data(), values_.data(), variables_.data());
    std::erase_if(uses_, [&](int slot) { return slot >= model_.plan.slots; });
    return inspector;
  }

  /// The operations of the busiest thread. It also sizes the pieces' memory.
  double in_transforms(int threads) {
    std::vector<double> operations(threads);
    for (const Declaration& declared : model_.plan.declarations) {
      if (declared.kind == Kind::free || declared.kind == Kind::derived) continue;
      const Piece piece(declared);
      Inspector inspector(0);
      Tape<double, Pass::inspect> tape({}, {}, piece.end_slot());
      tape.inspector = &inspector;
      Point values(piece.end_slot());
      of_a_piece_ = of_a_piece_.or_larger(
          transform_all<decltype(tape), double>(tape, &piece, 1, {position_.data()}, {values.data()}).used);
      beside_tape_ = std::max(beside_tape_, piece.coordinates + piece.end_slot());
      for (int k = 0; k < piece.count; ++k)
        operations[(declared.first_coordinate + k) % threads] +=
            inspector.operations + 2 * Cost::of_a_term * piece.end_slot();
    }
    return *std::ranges::max_element(operations) +
           Cost::of_a_term * static_cast<double>(model_.plan.declarations.size());
  }

  const HostModel& model_;
  Point position_, values_, variables_;
  bool has_values_ = false;
  std::vector<int> uses_;
  TapeSize of_a_piece_;
  int beside_tape_ = 0;
};

}  // namespace

SplitShape plan_split(const HostModel& model, const Description& description, SplitLayout& layout) {
  SplitPlanner planner(model);
  SplitShape split;
  try {
    split = choose_split(description, [&](int threads) { return planner.longest(threads); });
    if (split.threads == 0 || !shares_add_up(model)) return {};
    const double of_one_thread = 1.0 * description.shape.hot_lanes() + description.shape.cold_lanes();
    split.workspace = planner.lay_out(split.threads, std::clamp(32 * of_one_thread, 0x1p22, 0x1p30), layout);
  } catch (const InputError&) {
    return {};  // a row needed an index that another row works out
  }
  split.common = 2 * model.plan.slots;
  return split.workspace > 0 ? split : SplitShape();
}

}  // namespace mc::detail
