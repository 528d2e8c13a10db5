// The jump that adds a component or removes one.
//
// A newborn takes any place, and the component that was there goes to the end. A death undoes that. So the
// density need not be the same under a change of labels.
#pragma once

#include <manychain/kernels/jump/part.hpp>

namespace mc {
namespace detail {

template <class Distribution>
struct Born {
  mc::Vector elements;
  Distribution distribution;

  template <class Jump>
  MC_INLINE void insert(Jump& jump, int place, int last) const {
    if (place != last) jump.set(elements[last], jump(elements[place]));
    jump.set(elements[place], jump.draw(distribution));
  }
  template <class Jump>
  MC_INLINE void remove(Jump& jump, int place, int last) const {
    jump.undraw(jump(elements[place]), distribution);
    if (place != last) jump.set(elements[place], jump(elements[last]));
  }
};

template <bool is_birth, class... Distributions>
struct LifeEvent {
  Pack<Born<Distributions>...> vectors;

  template <class Jump>
  MC_INLINE void operator()(Jump& jump) const {
    const int last = jump.model() - (is_birth ? 0 : 1);
    const int place = jump.choose(last + 1);
    vectors.apply([&](const Born<Distributions>&... each) {
      ((is_birth ? each.insert(jump, place, last) : each.remove(jump, place, last)), ...);
    });
    jump.unchoose(place, last + 1);
  }
};

}  // namespace detail

/// A vector with an element for each component, and what a new element is drawn from.
template <class Distribution>
MC_INLINE detail::Born<Distribution> born(const Vector& elements, const Distribution& distribution) {
  return {elements, distribution};
}

/// Adds or removes one of `count` components: mc::birth_death(k, mc::born(mean, mc::auxiliary::normal(0,
/// 5))).
template <class... Distributions>
MC_INLINE auto birth_death(const Indicator& count, const detail::Born<Distributions>&... vectors) {
  const detail::Pack<detail::Born<Distributions>...> all(vectors...);
  auto part = jump<2 * sizeof...(Distributions)>(count, detail::LifeEvent<true, Distributions...>{all},
                                                 detail::LifeEvent<false, Distributions...>{all});
  part.is_birth_death = true;
  return part;
}

}  // namespace mc
