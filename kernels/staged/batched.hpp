// A model's part in staged evaluation: the transforms and the prior, on either side of a batched likelihood.
#pragma once

#include <manychain/kernels/autodiff/variable.hpp>
#include <manychain/kernels/compose/launch_steps.hpp>
#include <manychain/kernels/model/parameters.hpp>
#include <manychain/kernels/staged/views.hpp>

namespace mc::detail {

template <class T>
struct BatchedTarget {
  BatchView batch;
  T target;
};

/// The rows of a batch that belong to one lane's chains.
template <class Lane>
struct BatchRows {
  BatchView batch;
  const Declaration* declarations;
  int declaration_count;
  std::int64_t first;
  int count;  ///< the other chains are padding

  /// Calls use(index, handle) for each of the model's parameters.
  template <class Use>
  MC_INLINE void for_each_parameter(Use use) const {
    int index = 0;
    MC_NO_UNROLL
    for (const Declaration* declared = declarations; declared < declarations + declaration_count;
         ++declared) {
      MC_NO_UNROLL
      for (int k = 0; declared->kind != Declaration::Kind::derived && k < declared->variables; ++k)
        use(index++, Real{declared->value_slot() + k});
    }
  }

  MC_INLINE Lane get(const double* array, int width, int index) const {
    Spread<Lane> spread(Lane(0));
    for (int l = 0; l < width_of<Lane> && l < count; ++l)
      spread.values[l] = array[(first + l) * width + index];
    return spread.lane();
  }

  MC_INLINE void set(double* array, int width, int index, Lane value) const {
    const Spread<Lane> spread(value);
    for (int l = 0; l < width_of<Lane> && l < count; ++l)
      array[(first + l) * width + index] = spread.values[l];
  }
};

/// A density of no terms, which writes its parameters out. A result that is then never written is a NaN.
template <class Lane>
struct Constrained {
  BatchRows<Lane> rows;

  template <class At>
  MC_INLINE void density(At& at) const {
    const BatchView& batch = rows.batch;
    if (batch.log_likelihoods != nullptr) rows.set(batch.log_likelihoods, 1, 0, Lane(math::not_a_number));
    if (batch.log_priors != nullptr) rows.set(batch.log_priors, 1, 0, Lane(math::not_a_number));
    rows.for_each_parameter([&](int index, Real parameter) {
      rows.set(batch.positions, batch.parameters, index, at(parameter).value);
      if (batch.gradients != nullptr) rows.set(batch.gradients, batch.parameters, index, Lane(0));
      if (batch.prior_gradients != nullptr) rows.set(batch.prior_gradients, batch.parameters, index, Lane(0));
    });
  }
};

/// The model's own density, and a prior and a likelihood with the values and derivatives that the batch
/// holds.
template <class Model, class Lane>
struct Completed {
  const Model* model;
  BatchRows<Lane> rows;

  template <class At, class Add>
  MC_INLINE void add_terms(At& at, const double* values, const double* gradients, Add add) const {
    if (values == nullptr) return;
    using Value = typename At::Value;
    auto* const tape = at(Real()).tape;
    add(Value(tape, rows.get(values, 1, 0), constant_slot));
    if (gradients == nullptr) return;
    rows.for_each_parameter([&](int index, Real parameter) {
      const Lane derivative = finite_or_zero(rows.get(gradients, rows.batch.parameters, index));
      add(Value(tape, derivative, constant_slot) * Value(tape, Lane(0), parameter.slot));
    });
  }

  template <class At>
  MC_INLINE void density(At& at) const {
    model->density(at);
    const BatchView& batch = rows.batch;
    add_terms(at, batch.log_priors, batch.prior_gradients, [&](const auto& term) { at.prior(term); });
    add_terms(at, batch.log_likelihoods, batch.gradients, [&](const auto& term) { at.likelihood(term); });
  }
};

struct AroundBatch {
  template <class Lane, class T>
  static MC_INLINE void run(const Launch& launch, const BatchedTarget<T>& batched, std::int64_t column,
                            Chain<Lane> chain) {
    const auto& [batch, target] = batched;
    const Site site(launch, column);
    const std::int64_t own = column % launch.rung_stride();
    const BatchRows<Lane> rows{
        batch, target.layout.declarations.get(), target.layout.declaration_count,
        site.place * launch.chains + own,
        static_cast<int>(launch.chains - own < warp_size ? launch.chains - own : warp_size)};
    set_heat(launch, site, column, chain);
    chain.read_rows(launch.state, 0, column, chain.position);
    if (batch.task == BatchView::Task::constrain) {
      chain.template evaluate_position<Want::value>(target.with(Constrained<Lane>{rows}));
    } else if (batch.task == BatchView::Task::complete) {
      chain.template evaluate_position<Want::both>(
          target.with(Completed<decltype(target.model), Lane>{&target.model, rows}));
      chain.write(launch.state, launch.shape, column, batch.wants_gradient);
    } else if (site.place == 0) {
      target.report(chain.position, chain.variables, chain.workspace);
      write_variables(launch, column, chain);
    }
  }
};

}  // namespace mc::detail
