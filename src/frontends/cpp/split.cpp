// Plans how the threads of a split chain share a user's model, by inspecting what each of them would do.
#include "model/split.hpp"

#include <algorithm>

#include <manychain/error.hpp>

#include "device/device.hpp"
#include "frontends/cpp/shares.hpp"

namespace mc::detail {
namespace {

/// Has one evaluation show which parameter each cell is for, and writes the table that sums them.
void write_gather(Device& device, const SplitLayout& layout, int threads,
                  std::vector<Contribution> contributions, const std::function<void()>& evaluate) {
  std::vector<int> uses(1 + static_cast<std::size_t>(threads) * layout.lanes);
  uses[0] = 1;
  device.upload(layout.uses, uses.data(), sizeof(int));
  evaluate();
  device.download(uses.data(), layout.uses, uses.size() * sizeof(int));
  device.clear(layout.uses, uses.size() * sizeof(int));
  for (long cell = 0; cell + 1 < std::ssize(uses); ++cell) {
    if (uses[1 + cell] != constant_slot) contributions.push_back({uses[1 + cell], cell});
  }
  const std::vector<int> table = gather_table(contributions);
  device.upload(const_cast<int*>(layout.to_slots.table), table.data(), table.size() * sizeof(int));
}

class SplitPlanner {
 public:
  explicit SplitPlanner(const HostModel& model) : model_(model), shares_(model) {}

  double longest(int threads) {
    return inspect({0, threads}).operations + 2.0 * static_cast<double>(uses_.size()) +
           in_transforms(threads);
  }

  /// Returns false if a block would take more than `most_numbers`.
  bool lay_out(int threads, double most_numbers, SplitLayout& layout, Description& description) {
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
    for (int thread = 0; thread < threads && cells <= most_numbers; ++thread) {
      inspect({thread, threads});
      const auto own =
          static_cast<int>(std::ranges::count_if(uses_, [&](int slot) { return homes[slot] < 0; }));
      layout.capacity.slots = std::max(layout.capacity.slots, layout.first_cell + own);
    }
    in_transforms(threads);
    layout.of_a_piece = of_a_piece_;
    const long lanes = std::max(layout.capacity.lanes(), of_a_piece_.lanes() + beside_tape_);
    if (std::max(cells, static_cast<double>(lanes * threads)) > most_numbers) return false;
    layout.lanes = static_cast<int>(lanes);

    std::vector<Contribution> of_homes;
    for (int slot = constant_slot + 1; slot < slots; ++slot) {
      if (counts[slot] == 0) of_homes.push_back({slot});
      for (int thread = 0; homes[slot] >= 0 && thread < threads; ++thread)
        of_homes.push_back({slot, cell_of(thread, homes[slot] - slots, layout.lanes)});
    }
    Storage& storage = model_.plan.storage;
    layout.homes = storage.add(homes);
    layout.uses = const_cast<int*>(storage.add(std::vector<int>(1 + lanes * threads)));
    layout.to_slots = {
        storage.add(std::vector<int>(3 + 2 * std::size_t{1} * slots + static_cast<std::size_t>(cells)))};
    description.finish_split = [&device = storage.device(), layout, threads,
                                of_homes](const std::function<void()>& evaluate) {
      write_gather(device, layout, threads, of_homes, evaluate);
    };
    return true;
  }

 private:
  /// It leaves the uses of the parameters, without the transforms'.
  Inspector inspect(RowShare share) {
    Inspector inspector = model_.new_inspector();
    inspector.shares_sums = true;
    inspector.uses = &uses_;
    uses_.clear();
    shares_.inspect(share, inspector);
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
      Point position(piece.coordinates);
      Point values(piece.end_slot());
      of_a_piece_ = of_a_piece_.or_larger(
          transform_all<decltype(tape), double>(tape, &piece, 1, {position.data()}, {values.data()}).used);
      beside_tape_ = std::max(beside_tape_, piece.coordinates + piece.end_slot());
      for (int k = 0; k < piece.count; ++k)
        operations[(declared.first_coordinate + k) % threads] +=
            inspector.operations + 2 * Cost::of_a_term * piece.end_slot();
    }
    return *std::ranges::max_element(operations) +
           Cost::of_a_term * static_cast<double>(model_.plan.declarations.size());
  }

  const HostModel& model_;
  Shares shares_;
  std::vector<int> uses_;
  TapeSize of_a_piece_;
  int beside_tape_ = 0;
};

}  // namespace

SplitShape plan_split(const HostModel& model, Description& description, SplitLayout& layout) {
  SplitPlanner planner(model);
  SplitShape split;
  try {
    split = choose_split(description, [&](int threads) { return planner.longest(threads); });
    if (split.threads == 0 || !Shares(model).add_up(split.threads)) return {};
    const double of_one_thread = 1.0 * description.shape.hot_lanes() + description.shape.cold_lanes();
    if (!planner.lay_out(split.threads, std::clamp(32 * of_one_thread, 0x1p22, 0x1p30), layout, description))
      return {};
  } catch (const InputError&) {
    return {};  // a row needed an index that another row works out
  }
  split.common = 2 * model.plan.slots;
  split.workspace = layout.lanes;
  return split;
}

}  // namespace mc::detail
