// The `jump` that each direction of a user's bijection is given: one chain on its way to another model.
// It notes what the code reads, draws, sets and leaves, and from those gives Green's (1995) ratio.
#pragma once

#include <manychain/kernels/jump/auxiliary.hpp>
#include <manychain/kernels/model/presence.hpp>
#include <manychain/kernels/model/state.hpp>

namespace mc::detail {

/// An auxiliary draw stands in a list with this for its slot.
inline constexpr int no_slot = -1;

template <int size>
struct SlotList {
  int count = 0;  ///< past `size`, entries were lost
  int slots[size] = {};

  MC_INLINE int kept() const { return count < size ? count : size; }
  /// The place of a parameter, or a new place.
  MC_INLINE int place(int slot) {
    const int found = find(slot);
    if (found >= 0) return found;
    ++count;
    slots[kept() - 1] = slot;
    return kept() - 1;
  }
  MC_INLINE int find(int slot) const {
    for (int k = 0; slot != no_slot && k < kept(); ++k) {
      if (slots[k] == slot) return k;
    }
    return -1;
  }
};

/// The declaration that a slot's value belongs to.
template <class Layout>
MC_INLINE const Declaration& declaration_of(const Layout& layout, int slot) {
  const Declaration* declared = layout.declarations.get() + layout.declaration_count - 1;
  while (declared != layout.declarations.get() && (declared->coordinates == 0 || declared->first_slot > slot))
    --declared;
  return *declared;
}

template <class Layout>
MC_INLINE Presence presence_of(const Layout& layout, int slot) {
  const Declaration& declared = declaration_of(layout, slot);
  if (declared.kind > Declaration::Kind::between) return {};
  return layout.presences.get()[declared.first_coordinate + slot - declared.value_slot()];
}

/// `Source` gives the auxiliary draws and the choices.
template <int size, class Element, class Source>
class Crossing {
 public:
  using Value = Tangent<size>;

  SlotList<size> inputs, outputs;
  Value results[size];  ///< of the outputs

  MC_INLINE Crossing(State<Element> state, const Indicator& indicator, Source& source)
      : state_(state), indicator_(indicator), source_(&source) {}

  /// The indicator's value before the jump.
  MC_INLINE int model() const { return static_cast<int>(state_(indicator_)); }

  /// A parameter's value before the jump.
  MC_INLINE Value operator()(Real parameter) { return input(parameter.slot, state_(parameter)); }
  MC_INLINE void set(Real parameter, const Value& value) { results[outputs.place(parameter.slot)] = value; }

  template <class Distribution>
  MC_INLINE Value draw(const Distribution& distribution) {
    const double value = source_->draw(distribution);
    log_ratio_ -= distribution.log_density(value);
    return input(no_slot, value);
  }
  /// The draw with which the other direction would come back.
  template <class Distribution>
  MC_INLINE void undraw(const Value& value, const Distribution& distribution) {
    log_ratio_ += distribution.log_density(value.value);
    results[outputs.place(no_slot)] = value;
  }

  /// From 0 to count - 1, each as likely.
  MC_INLINE int choose(int count) {
    log_ratio_ += count > 0 ? math::log(static_cast<double>(count)) : -math::infinity;
    return source_->choose(count);
  }
  /// The choice with which the other direction would come back.
  MC_INLINE void unchoose(int choice, int count) {
    log_ratio_ -= choice >= 0 && choice < count ? math::log(static_cast<double>(count)) : math::infinity;
    source_->note_unchosen(choice);
  }

  /// Of the densities of the draws and choices that lead back, over those that were made.
  MC_INLINE double log_proposal_ratio() const { return log_ratio_; }

  /// NaN if the map does not have as many outputs as inputs.
  template <class Layout>
  MC_NOINLINE double log_jacobian(const Layout& layout, int destination) const {
    if (inputs.count > size || outputs.count > size) return math::not_a_number;
    double matrix[size][size];
    int order = 0;
    for (int input = 0; input < inputs.count; ++input) {
      if (passes_through(layout, inputs.slots[input], destination)) continue;
      for (int output = 0; output < outputs.count; ++output)
        matrix[order][output] = results[output].derivatives[input];
      ++order;
    }
    return order == outputs.count ? log_determinant(matrix, order) : math::not_a_number;
  }

  MC_INLINE void arrive(int destination) const {
    for (int k = 0; k < outputs.kept(); ++k) {
      if (outputs.slots[k] != no_slot)
        state_(Real{outputs.slots[k]}) = static_cast<Element>(results[k].value);
    }
    state_(indicator_) = static_cast<Element>(destination);
  }

 private:
  MC_INLINE Value input(int slot, double value) { return {value, inputs.place(slot)}; }

  /// A parameter that is only read, and that both models have, adds a row and column of the identity.
  template <class Layout>
  MC_INLINE bool passes_through(const Layout& layout, int slot, int destination) const {
    if (slot == no_slot || outputs.find(slot) >= 0) return false;
    const Presence presence = presence_of(layout, slot);
    return presence.indicator != indicator_.coordinate || presence.in_model<double>(destination);
  }

  /// Of its absolute value, by elimination with partial pivoting.
  static MC_INLINE double log_determinant(double (&matrix)[size][size], int order) {
    double total = 0;
    MC_NO_UNROLL
    for (int k = 0; k < order; ++k) {
      int best = k;
      for (int i = k + 1; i < order; ++i)
        best = math::abs(matrix[i][k]) > math::abs(matrix[best][k]) ? i : best;
      const double pivot = matrix[best][k];
      if (pivot == 0) return -math::infinity;
      if (math::abs(pivot) != 1) total += math::log(math::abs(pivot));
      matrix[best][k] = matrix[k][k];
      for (int j = k + 1; j < order; ++j) {
        const double entry = matrix[best][j];
        matrix[best][j] = matrix[k][j];
        for (int i = k + 1; i < order; ++i) matrix[i][j] -= matrix[i][k] / pivot * entry;
      }
    }
    return total;
  }

  State<Element> state_;
  Indicator indicator_;
  Source* source_;
  double log_ratio_ = 0;
};

/// The source of a real jump.
struct FreshDraws {
  Random random;

  template <class Distribution>
  MC_INLINE double draw(const Distribution& distribution) {
    return distribution.draw(random);
  }
  MC_INLINE int choose(int count) { return random.below(count); }
  MC_INLINE void note_unchosen(int /*choice*/) const {}
};

}  // namespace mc::detail
