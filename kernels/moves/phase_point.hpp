// A point of a trajectory that is kept in scratch memory, to go back to.
#pragma once

#include <manychain/kernels/moves/chain.hpp>

namespace mc::detail {

template <class Lane>
MC_INLINE void copy_where(MaskOf<Lane> where, int count, Array<Lane> from, Array<Lane> to) {
  MC_NO_UNROLL
  for (int k = 0; k < count; ++k) to[k] = math::select(where, from[k], to[k]);
}

template <class Lane>
struct PhasePoint {
  static constexpr int scratch_vectors = 4, scratch_numbers = 3;
  /// The force is the gradient as the metric whitens it.
  enum Vector { position, momentum, gradient, force };

  Array<Lane> lanes;
  int dimension;

  MC_INLINE int size() const { return scratch_numbers + scratch_vectors * dimension; }
  MC_INLINE Array<Lane> operator[](Vector which) const {
    return lanes.from(scratch_numbers + static_cast<int>(which) * dimension);
  }
  MC_INLINE Density<Lane> density() const { return {lanes[0], lanes[1]}; }
  MC_INLINE Lane kinetic_energy() const { return lanes[2]; }

  MC_INLINE void set_energy(const Density<Lane>& density, Lane kinetic) const {
    lanes[0] = density.prior;
    lanes[1] = density.likelihood;
    lanes[2] = kinetic;
  }

  MC_INLINE void swap(MaskOf<Lane> where, const PhasePoint& other) const {
    MC_NO_UNROLL
    for (int k = 0; k < size(); ++k) {
      const Lane own = lanes[k];
      lanes[k] = math::select(where, other.lanes[k], own);
      other.lanes[k] = math::select(where, own, other.lanes[k]);
    }
  }

  /// From the chain's proposal and momentum, and back to them.
  MC_INLINE void save(MaskOf<Lane> where, const Chain<Lane>& chain, Array<Lane> forces) const {
    for_each(chain, forces, [&](Lane& moving, Lane& kept) { kept = math::select(where, moving, kept); });
  }
  MC_INLINE void restore(MaskOf<Lane> where, const Chain<Lane>& chain, Array<Lane> forces) const {
    for_each(chain, forces, [&](Lane& moving, Lane& kept) { moving = math::select(where, kept, moving); });
  }

 private:
  template <class Use>
  MC_INLINE void for_each(const Chain<Lane>& chain, Array<Lane> forces, Use use) const {
    MC_NO_UNROLL
    for (int k = 0; k < dimension; ++k) {
      use(chain.proposal[k], (*this)[position][k]);
      use(chain.momentum[k], (*this)[momentum][k]);
      use(chain.proposal_gradient[k], (*this)[gradient][k]);
      use(forces[k], (*this)[force][k]);
    }
  }
};

}  // namespace mc::detail
