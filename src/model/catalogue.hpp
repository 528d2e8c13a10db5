// The list of moves, as the host reads it.
#pragma once

#include <span>
#include <string>
#include <string_view>

#include <manychain/detail/parts.hpp>

namespace mc::detail {

struct MoveEntry {
  Move move;
  std::string_view identifier;  ///< as in C++
  std::string word;             ///< as on the command line
  MoveTraits traits;
  bool has_transition_density = false;  ///< its proposal's density is known
};

/// In the order of mc::Move. Those that are not listed have the traits of a random walk.
std::span<const MoveEntry> move_catalogue();
inline const MoveEntry& entry_of(Move move) { return move_catalogue()[static_cast<std::size_t>(move)]; }

inline const MoveTraits& traits_of(const PartPlan& part) { return entry_of(part.move).traits; }

/// Whether each chain must find the mode of a part's block anew.
bool retailors(const PartPlan& part, int dimension);
/// What the part's move needs of Chain::scratch.
int scratch_for(const PartPlan& part, int dimension);

}  // namespace mc::detail
