// Which models have a coordinate, and which a jump joins.
#pragma once

#include <cstdint>

#include <manychain/kernels/core/array.hpp>
#include <manychain/kernels/math/lane.hpp>

namespace mc::detail {

/// The models that have a coordinate.
struct Presence {
  int indicator = -1;  ///< its coordinate; -1 where all models have it
  int lowest = 0, highest = 0;
  std::uint64_t gaps = 0;  ///< a bit for each model after `lowest` that lacks it

  MC_INLINE bool varies() const { return indicator >= 0; }

  template <class Lane>
  MC_INLINE MaskOf<Lane> in_model(Lane model) const {
    auto has = model >= Lane(lowest) && model <= Lane(highest);
    int other = lowest;
    for (std::uint64_t rest = gaps; rest != 0; rest >>= 1, ++other) {
      if ((rest & 1) != 0) has = has && !(model == Lane(other));
    }
    return has;
  }
  template <class Lane>
  MC_INLINE MaskOf<Lane> at(Array<Lane> position) const {
    return in_model(varies() ? position[indicator] : Lane(lowest));
  }
};

/// The pairs of models that a jump joins: k and k + step, for each k from `first` to `last`.
struct Route {
  int first = 0, last = 0, step = 1;
};

/// Whether a target has `layout.presences`. Others compile nothing of this.
template <class T>
inline constexpr bool has_presences = false;

}  // namespace mc::detail
