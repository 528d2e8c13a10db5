// Makes a user's model into a Target for the moves.
#pragma once

#include <type_traits>

#include <manychain/kernels/model/evaluation.hpp>
#include <manychain/kernels/model/presence.hpp>
#include <manychain/kernels/model/split_layout.hpp>

namespace mc::detail {

/// What the builder worked out from a model's declarations and from one inspected evaluation.
struct ModelLayout {
  Mirrored<Declaration> declarations;
  int declaration_count = 0;
  int parameter_slots = 0;
  TapeSize capacity;
  SharedEnds shared_ends;
  TiledMatrix matrix;
  bool has_derived = false;
  Mirrored<Presence> presences;  ///< of each coordinate
  SplitLayout split;
};

template <class Model, bool jumps = model_has_jumps<Model>>
struct ModelTarget {
  static_assert(
      std::is_trivially_copyable_v<Model>,
      "a model is copied to the device, so it may hold only handles from the builder and plain numbers: "
      "give a std::vector to Builder::column, and keep the Column");

  static constexpr bool may_split = !jumps;

  Model model;
  ModelLayout layout;

  /// Another density of the same parameters.
  template <class Other>
  MC_INLINE ModelTarget<Other, jumps> with(const Other& other) const {
    return {other, layout};
  }

  template <Want want, class Lane>
  MC_CPU_OUTLINE Density<Lane> evaluate(Array<Lane> position, Array<Lane> gradient, Array<Lane> workspace,
                                        Heat<Lane> heat = {}) const {
    constexpr Pass pass = want == Want::value      ? Pass::value
                          : want == Want::gradient ? Pass::gradient
                                                   : Pass::both;
    const Array<Lane> values = workspace.take(layout.parameter_slots);
    Tape<Lane, pass> tape(workspace, layout.capacity, layout.parameter_slots, layout.shared_ends);
    if constexpr (is_device_code) tape.row_products.matrix = layout.matrix;
    const Density<Lane> density = run(tape, position, values, {}, heat);
    if constexpr (want != Want::value) read_gradient(tape.adjoints, gradient);
    return density;
  }

  template <class Lane>
  MC_INLINE void read_gradient(Array<Lane> adjoints, Array<Lane> gradient) const {
    for_each_declaration([&](const Declaration& declared) {
      for (int k = 0; k < declared.coordinates; ++k)
        gradient[declared.first_coordinate + k] = adjoints[declared.first_slot + k];
    });
  }

  template <class Lane>
  MC_CPU_OUTLINE void report(Array<Lane> position, Array<Lane> variables, Array<Lane> workspace) const {
    const Array<Lane> values = workspace.take(layout.parameter_slots);
    Tape<Lane, Pass::report> tape(workspace, layout.capacity, layout.parameter_slots, layout.shared_ends);
    run(tape, position, values, variables);
    for_each_declaration([&](const Declaration& declared) {
      if (declared.kind == Declaration::Kind::derived || declared.is_latent) return;
      for (int k = 0; k < declared.variables; ++k) {
        Lane value = values[declared.value_slot() + k];
        if constexpr (jumps) {
          if (k < declared.coordinates)
            value = math::select(layout.presences.get()[declared.first_coordinate + k].at(position), value,
                                 Lane(0));
        }
        variables[declared.first_variable + k] = value;
      }
    });
  }

  template <class Lane, Pass pass>
  MC_INLINE Density<Lane> run(Tape<Lane, pass>& tape, Array<Lane> position, Array<Lane> values,
                              Array<Lane> variables, Heat<Lane> heat = {}) const {
    // The transforms have two forms, with a record and without: the passes share them.
    using Shared = Tape<Lane, pass == Pass::inspect       ? pass
                              : Tape<Lane, pass>::records ? Pass::both
                                                          : Pass::value>;
    int to_transform = layout.declaration_count;
    if constexpr (pass == Pass::inspect)
      MC_ON_HOST(to_transform = tape.inspector->has_values ? 0 : to_transform);
    const auto transformed =
        transform_all(Shared(tape), layout.declarations.get(), to_transform, position, values);
    tape.used = transformed.used;

    Evaluation<Lane, pass> at(&tape, values, variables, heat);
#ifndef __CUDA_ARCH__
    // A vector store may alias anything whose address is known, so a local copy saves reloading it.
    const Model view = model;
#else
    const Model& view = model;
#endif
    if (pass != Pass::report || layout.has_derived) view.density(at);
    tape.sweep_all();
    Density<Lane> density = at.totals();
    if (tape.share.index == 0) density.prior += transformed.log_jacobian;
    if constexpr (jumps && pass != Pass::report)
      density.prior +=
          weigh_absent(layout, position, Tape<Lane, pass>::records ? tape.adjoints : Array<Lane>());
    return density;
  }

 private:
  template <class Use>
  MC_INLINE void for_each_declaration(Use use) const {
    MC_NO_UNROLL
    for (int index = 0; index < layout.declaration_count; ++index) use(layout.declarations.get()[index]);
  }
};

template <class Model>
inline constexpr bool has_presences<ModelTarget<Model, true>> = true;

}  // namespace mc::detail
