// A model's update, in a form that the host can check before perfect sampling.
#pragma once

#include <algorithm>
#include <functional>
#include <span>
#include <vector>

#include <manychain/detail/description.hpp>
#include <manychain/detail/model_target.hpp>
#include <manychain/detail/storage.hpp>
#include <manychain/kernels/perfect/plan.hpp>
#include <manychain/kernels/perfect/update.hpp>

namespace mc::detail {

struct UpdateCode {
  /// Changes a state in place. Only the reversal reads `share` and returns a number.
  using Step =
      std::function<double(Precision, std::span<double> state, int step, double uniform, double share)>;

  int steps = 1;
  Step update{}, reverse{};                      ///< the second may be empty
  std::function<void(double*)> bottom{}, top{};  ///< either may be empty
  std::function<double(double*)> log_density{};
  /// The bytes of a PerfectTarget, with these starts.
  std::function<std::vector<std::byte>(PerfectPlan, std::span<const double> starts)> target_for{};
};

/// `apply` takes the values, the step and two uniforms, in either precision.
template <class Apply>
UpdateCode::Step step_of(Apply apply) {
  return [apply, in_single = std::vector<float>()](Precision precision, std::span<double> state, int step,
                                                   double uniform, double share) mutable -> double {
    if (precision == Precision::float64) return apply(Array<double>{state.data()}, step, uniform, share);
    in_single.assign(state.begin(), state.end());
    const float result = apply(Array<float>{in_single.data()}, step, under_one(static_cast<float>(uniform)),
                               static_cast<float>(share));
    std::copy(in_single.begin(), in_single.end(), state.begin());
    return result;
  };
}

template <class Model>
UpdateCode update_code(const ModelTarget<Model>& target, const Shape& shape, Storage& storage) {
  const Model& model = target.model;
  UpdateCode code{.steps = steps_of(model)};
  code.update = step_of([model](auto values, int step, auto uniform, auto share) {
    apply_update(model, values, step, uniform);
    return share;
  });
  if constexpr (HasReverse<Model>) {
    code.reverse = step_of([model](auto values, int step, auto uniform, auto share) {
      return apply_reverse(model, values, step, uniform, share);
    });
  }
  if constexpr (HasBottom<Model>) {
    code.bottom = [model](double* values) {
      State<double> state{values, 1};
      model.bottom(state);
    };
  }
  if constexpr (HasTop<Model>) {
    code.top = [model](double* values) {
      State<double> state{values, 1};
      model.top(state);
    };
  }
  code.log_density = [target, workspace = std::vector<double>(shape.workspace)](double* values) mutable {
    return target.template evaluate<Want::value, double>({values}, {}, {workspace.data()}).total(1);
  };
  code.target_for = [target, &storage](PerfectPlan plan, std::span<const double> starts) {
    plan.starts = storage.add(starts);
    return target_bytes(PerfectTarget<ModelTarget<Model>>{target, plan});
  };
  return code;
}

}  // namespace mc::detail
