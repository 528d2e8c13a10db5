// Builds a user's model on the host. All but the calls into the model are in the compiled library.
#pragma once

#include <vector>

#include <manychain/builder.hpp>
#include <manychain/detail/declare_parts.hpp>
#include <manychain/detail/declare_update.hpp>
#include <manychain/detail/description.hpp>
#include <manychain/detail/storage.hpp>
#include <manychain/kernels/moves/model_proposal.hpp>

namespace mc {
class Data;
}

namespace mc::detail {

/// The plan lives as long as the storage. If a table has gaps, `construct` shows which columns are read.
ModelPlan& begin_model(const Data& data, Storage& storage, bool has_proposal, bool has_sampler,
                       void (*construct)(Builder&));
/// Gives all but the target's bytes, and fills in the layout.
Description finish_model(ModelPlan& plan, const std::vector<Data>& starts, const Inspect& inspect,
                         std::vector<DeclaredPart> parts, ModelLayout& layout);

using Generate = std::function<void(const State<const double>&, Random&, const Quantities&)>;
/// `generate` is empty if the model has no such member.
GeneratedQuantities generated_by(const ModelPlan& plan, const Generate& generate);

template <class Model>
Description describe(const Data& data, const std::vector<Data>& starts, Storage& storage) {
  static_assert(!(HasProposal<Model> && HasSampler<Model>),
                "a model has either propose or sampler: put the proposal in the sampler, with mc::propose");
  // An update moves what a proposal may.
  constexpr bool moves_itself = HasProposal<Model> || (HasUpdate<Model> && !HasSampler<Model>);
  ModelPlan& plan = begin_model(data, storage, moves_itself, HasSampler<Model>,
                                [](Builder& trial) { static_cast<void>(Model(trial)); });
  Builder builder(plan);
  ModelTarget<Model> target{Model(builder), {}};
  PartList list;
  // The parts' code refers to the model, so that is held for the run.
  if constexpr (HasSampler<Model>) list.add(storage.hold(target.model).sampler(), 1);
  Description description =
      finish_model(plan, starts, inspect_of(target.model), std::move(list.parts), target.layout);
  description.set_target(target, description.shape);
  description.has_proposal = HasProposal<Model>;
  Generate generate;
  if constexpr (requires(const Model model, const State<const double> state, Random random,
                         const Quantities out) { model.generate(state, random, out); })
    generate = [model = target.model](const auto& state, Random& random, const auto& out) {
      model.generate(state, random, out);
    };
  description.generated = generated_by(plan, generate);
  if constexpr (HasUpdate<Model>) {
    description.update = &storage.hold(update_code(target, description.shape, storage));
  }
  return description;
}

}  // namespace mc::detail
