// The draws come from the blocks, since a streamed run has only a thinned sample in memory.
#include "files/exported_rows.hpp"

#include <numeric>

#include "data/inputs.hpp"

namespace mc::detail {
namespace {

Draws first_draws(const std::vector<std::string>& variables, const DrawBlocks& all, std::size_t count) {
  const std::size_t length = std::min(all.draws, count);
  Draws first{variables, std::min(all.chains, (count + length - 1) / length), length, {}};
  first.values.resize(variables.size() * first.chains * length);
  all.for_each([&](const DrawBlock& block) {
    if (block.first_draw >= length) return;
    const std::size_t taken = std::min(block.draws.draws, length - block.first_draw);
    const std::size_t end = std::min(first.chains, block.first_chain + block.draws.chains);
    for (std::size_t variable = 0; variable < variables.size(); ++variable) {
      for (std::size_t chain = block.first_chain; chain < end; ++chain) {
        std::copy_n(block.draws[variable].chain(chain - block.first_chain).begin(), taken,
                    &first.values[(variable * first.chains + chain) * length + block.first_draw]);
      }
    }
  });
  return first;
}

}  // namespace

ExportedRows exported_rows(const Fit& fit, const DrawBlocks& all) {
  constexpr std::size_t most_rows = 10'000;
  ExportedRows exported;
  if (fit.draws().values.empty()) return exported;
  if (fit.inputs() && fit.inputs()->rows.size() > (fit.inputs()->is_whole ? most_rows : 0)) return exported;
  const auto choose = [&](std::size_t rows) {
    const std::size_t wanted = std::clamp<std::size_t>(4'000'000 / rows, 4000, 100'000);
    *exported.draws = first_draws(fit.draws().variables, all, wanted);
    ChosenDraws chosen{exported.draws.get(), exported.draws->chains};
    chosen.places.resize(chosen.chains * exported.draws->draws);
    std::iota(chosen.places.begin(), chosen.places.end(), 0);
    return chosen;
  };
  exported.observed = observed_in(fit, choose, all.new_pointwise);
  for (std::optional<RowSource>* source :
       {&exported.observed.log_likelihoods, &exported.observed.replicates}) {
    if (*source && (*source)->rows > most_rows) source->reset();
  }
  return exported;
}

}  // namespace mc::detail
