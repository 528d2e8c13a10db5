// Builds a user's model on the host. All but the calls into the model are in the compiled library.
#pragma once

#include <functional>
#include <span>

#include <manychain/builder.hpp>
#include <manychain/detail/model_target.hpp>
#include <manychain/detail/program.hpp>
#include <manychain/kernels/moves/model_proposal.hpp>

namespace mc::detail {

/// Evaluates the model in double at a position, with room for its slots' values and its variables.
using Inspect =
    std::function<void(const ModelLayout&, Inspector&, double* position, double* values, double* variables)>;
/// Writes the gradient at a position.
using Differentiate =
    std::function<void(const ModelLayout&, double* position, double* gradient, double* workspace)>;

/// The plan lives as long as the storage.
ModelPlan& begin_model(const Data& data, Storage& storage, bool has_proposal);
/// Gives all but the target's bytes, and fills in the layout.
Description finish_model(ModelPlan& plan, std::span<const Data> starts, const Inspect& inspect,
                         const Differentiate& differentiate, ModelLayout& layout);

template <class Model>
Description describe(const Data& data, std::span<const Data> starts, Storage& storage) {
  ModelPlan& plan = begin_model(data, storage, HasProposal<Model>);
  Builder builder(plan);
  ModelTarget<Model> target{Model(builder), {}};
  Description description = finish_model(
      plan, starts,
      [model = target.model](const ModelLayout& layout, Inspector& inspector, double* position,
                             double* values, double* variables) {
        Tape<double, Pass::inspect> tape({}, {}, layout.parameter_slots);
        tape.inspector = &inspector;
        ModelTarget<Model>{model, layout}.run(tape, {position}, {values}, {variables});
      },
      [model = target.model](const ModelLayout& layout, double* position, double* gradient,
                             double* workspace) {
        ModelTarget<Model>{model, layout}.template evaluate<Want::gradient, double>({position}, {gradient},
                                                                                    {workspace});
      },
      target.layout);
  description.set_target(target, description.shape);
  return description;
}

}  // namespace mc::detail
