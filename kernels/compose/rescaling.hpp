// How a move on a block sees the coordinates that a chain's model lacks.
//
// They are standard normals, and the move is tuned to each parameter's spread where it is present. So it
// sees them at that spread: they then ask for no other step size or metric.
#pragma once

#include <manychain/kernels/compose/launch.hpp>
#include <manychain/kernels/model/models.hpp>

namespace mc::detail {

/// Each function takes the coordinate's place in the block.
template <class T, class Lane, bool = has_presences<T>>
struct Rescaling {
  Rescaling() = default;
  template <class Target>
  MC_INLINE Rescaling(const Target& /*target*/, const Part& /*part*/, Array<Lane> /*position*/) {}

  MC_INLINE Lane rescaled(int /*k*/, Lane x) const { return x; }
  MC_INLINE Lane restored(int /*k*/, Lane x) const { return x; }
  MC_INLINE Lane derivative(int /*k*/, Lane given) const { return given; }
};

template <class T, class Lane>
struct Rescaling<T, Lane, true> {
  MC_INLINE Rescaling(const T& target, const Part& part, Array<Lane> position)
      : presences_(target.layout.presences.get()),
        coordinates_(part.block.coordinates),
        centers_(part.tuning.reference.center.as<RealOf<Lane>>()),
        scales_(centers_ + part.block.size),
        position_(position) {}

  MC_INLINE Lane rescaled(int k, Lane x) const {
    return math::select(is_present(k), x, Lane(centers_[k]) + Lane(scales_[k]) * x);
  }
  MC_INLINE Lane restored(int k, Lane x) const {
    return math::select(is_present(k), x, (x - Lane(centers_[k])) / Lane(scales_[k]));
  }
  MC_INLINE Lane derivative(int k, Lane given) const {
    return math::select(is_present(k), given, given / Lane(scales_[k]));
  }

 private:
  MC_INLINE MaskOf<Lane> is_present(int k) const { return presences_[coordinates_[k]].at(position_); }

  const Presence* presences_;
  const int* coordinates_;
  const RealOf<Lane>*centers_, *scales_;
  Array<Lane> position_;
};

}  // namespace mc::detail
