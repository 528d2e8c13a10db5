// Reads each move's name and traits off the list.
#include "model/catalogue.hpp"

#include <algorithm>

#include <manychain/kernels/moves/list.hpp>
#include <vector>

#include <manychain/options.hpp>

namespace mc {
namespace detail {

std::span<const MoveEntry> move_catalogue() {
  static const std::vector<MoveEntry> entries = [] {
    std::vector<MoveEntry> all{
        {Move::automatic, "automatic", "auto", RandomWalk::traits},
        {Move::model, "model", "model", RandomWalk::traits},
        {Move::gibbs, "gibbs", "gibbs", RandomWalk::traits},
        {Move::perfect, "perfect", "perfect", RandomWalk::traits},
        {Move::reversible_jump, "reversible_jump", "reversible_jump", RandomWalk::traits},
#define MC_MOVE(name, Type) {Move::name, #name, #name, Type::traits, HasTransitionDensity<Type>},
#include <manychain/kernels/moves/list.hpp>
    };
    for (MoveEntry& entry : all) std::ranges::replace(entry.word, '_', '-');
    return all;
  }();
  return entries;
}

bool retailors(const PartPlan& part, int dimension) {
  return traits_of(part).reference == MoveTraits::Reference::mode &&
         (part.size() < dimension || part.is_local);
}

int scratch_for(const PartPlan& part, int dimension) {
  const MoveTraits& traits = traits_of(part);
  return traits.scratch_vectors * part.size() + traits.scratch_numbers +
         (retailors(part, dimension) ? Tailoring<double>::scratch(part.size()) : 0);
}

}  // namespace detail

std::string_view name(Move move) {
  return detail::entry_of(static_cast<std::size_t>(move) < detail::move_catalogue().size() ? move
                                                                                           : Move::automatic)
      .word;
}

}  // namespace mc
