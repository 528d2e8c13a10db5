// The thresholds are those of a C++ model.
#include "frontends/stan/gpu_forms.hpp"

#include "device/tiled_model.hpp"
#include "model/split.hpp"

namespace mc::detail::stan {
namespace {

void plan_blocks(const Compiled& compiled, const Description& model, GpuForms& forms) {
  constexpr double least_shared_steps = 400;  // fewer do not repay the barriers
  constexpr long most_cells = 1 << 26;
  const std::array routines{&compiled.routines.value, &compiled.routines.gradient, &compiled.routines.report};
  // Its first thread could not end the evaluation alone.
  if (std::ranges::any_of(routines, &Routine::may_overflow)) return;
  std::vector<SharedLoops> shared;
  const auto survey = [&] {
    while (shared.size() < routines.size())
      shared.emplace_back(*routines[shared.size()], compiled.dimension,
                          forced_form() == detail::Form::automatic ? least_shared_steps : 0);
  };
  SplitShape split = choose_split(model, [&](int threads) {
    survey();
    return shared[1].longest(threads) * model.cost.operations / compiled.routines.gradient.steps;
  });
  if (split.threads == 0) return;
  survey();
  long lanes = 0;
  for (SharedLoops& own : shared) lanes = std::max(lanes, own.lay_out(split.threads));
  if (lanes * split.threads > most_cells) return;
  split.workspace = static_cast<int>(lanes);
  for (const Routine* routine : routines)
    split.common = std::max(split.common, static_cast<int>(routine->lanes_without_scalars));
  for (SharedLoops& own : shared) own.tabulate(split.threads, split.workspace);
  forms.split = split;
  forms.shared = std::move(shared);
}

bool has_large_design(const Code& density) {
  return std::ranges::any_of(loops_over_rows(density), [&](Id loop) {
    double numbers = 0;
    for (const Id array : density.accesses({loop}).read)
      numbers += density.arrays[array].role == Memory::data ? density.arrays[array].capacity : 0;
    const int rows = density.fixed_count(density[loop]);
    return takes_tiles(rows, static_cast<int>(numbers / rows));
  });
}

/// The most that each repay what they repeat, and their memory.
void plan_chunks(const Compiled& compiled, GpuForms& forms) {
  if (!has_large_design(compiled.density)) return;
  const bool is_forced = forced_form() == detail::Form::tiles;
  for (int chunks = is_forced ? TiledModel::fewest_chunks : TiledModel::most_chunks;
       chunks >= TiledModel::fewest_chunks; chunks /= 2) {
    Routine routine = compiled.gradient_in_chunks(chunks);
    const auto lanes = static_cast<double>(2L * compiled.dimension + routine.lanes_without_scalars);
    const bool repays = chunks * routine.steps < 1.5 * compiled.routines.gradient.steps &&
                        lanes * chunks * Tiling::most_chains <= TiledModel::most_numbers;
    if (!is_forced && !repays) continue;
    forms.chunks = chunks;
    forms.of_a_chunk = std::move(routine);
    return;
  }
}

}  // namespace

GpuForms plan_forms(const Compiled& compiled, const Description& model) {
  GpuForms forms;
  plan_blocks(compiled, model, forms);
  plan_chunks(compiled, forms);
  return forms;
}

}  // namespace mc::detail::stan
