// The density of a position that has room for the parameters of every model.
//
// The coordinate of a parameter that the chain's model lacks is a standard normal, whatever the data.
// That integrates to 1, so it leaves the models' probabilities alone, and the whole position has one proper
// density: any move, swap of rungs or draw from the prior is right on it as it stands.
#pragma once

#include <type_traits>
#include <utility>

#include <manychain/kernels/model/models.hpp>
#include <manychain/kernels/model/parameters.hpp>

namespace mc {

/// A whole number that says which model a chain is in. Only a jump changes it.
struct Indicator : Real {
  int coordinate = 0;
  int lowest = 0, highest = 0;
};

namespace detail {

template <class Sampler>
inline constexpr bool has_jumps = false;

template <class Model, class = void>
inline constexpr bool model_has_jumps = false;
template <class Model>
inline constexpr bool model_has_jumps<Model, std::void_t<decltype(std::declval<const Model&>().sampler())>> =
    has_jumps<decltype(std::declval<const Model&>().sampler())>;

/// What the absent coordinates add to the log density: their normals, less the Jacobians that their
/// transforms gave. The derivatives are added to the adjoints, if there are any.
template <class Layout, class Lane>
MC_OUTLINE Lane weigh_absent(const Layout& layout, Array<Lane> position, Array<Lane> adjoints = {}) {
  using Kind = Declaration::Kind;
  Lane total(0);
  MC_NO_UNROLL
  for (int index = 0; index < layout.declaration_count; ++index) {
    const Declaration& declared = layout.declarations.get()[index];
    MC_NO_UNROLL
    for (int k = 0; k < declared.coordinates; ++k) {
      const Presence& presence = layout.presences.get()[declared.first_coordinate + k];
      if (!presence.varies()) continue;
      const Lane x = position[declared.first_coordinate + k];
      Lane value = Lane(-0.5) * x * x - Lane(math::log_root_two_pi);
      Lane derivative = -x;
      if (declared.kind == Kind::between) {
        const math::Logistic<Lane> p(x);
        const Lane width = value_of<Lane>(declared.upper.constant) - value_of<Lane>(declared.lower.constant);
        value -= math::log(width) + p.log_value + p.log_complement;
        derivative -= p.complement - p.value;
      } else if (declared.kind != Kind::free) {
        value -= x;
        derivative -= Lane(1);
      }
      const auto is_present = presence.at(position);
      total += math::select(is_present, Lane(0), value);
      if (adjoints.first != nullptr)
        adjoints[declared.first_slot + k] += math::select(is_present, Lane(0), derivative);
    }
  }
  return total;
}

}  // namespace detail
}  // namespace mc
