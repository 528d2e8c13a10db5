// The generated quantities of a C++ model.
#include <algorithm>

#include <manychain/detail/describe.hpp>

#include "base/messages.hpp"
#include "frontends/cpp/plan.hpp"

namespace mc {

Generated Builder::generated(const std::string& name) { return plan_->declare_generated(name, {}); }
Generated Builder::generated(const std::string& name, int size) {
  return plan_->declare_generated(name, {size});
}
Generated Builder::generated(const std::string& name, int rows, int columns) {
  return plan_->declare_generated(name, {rows, columns});
}

detail::GeneratedQuantities detail::generated_by(const ModelPlan& plan, const Generate& generate) {
  if (!generate && !plan.generated.empty())
    refuse("{} is generated, so the model needs a member generate(state, random, out) that sets it.",
           plan.generated.front());
  const auto new_generator = [&plan, generate] {
    // A latent parameter is not stored, and stays NaN.
    return [&plan, generate, slots = std::vector(plan.slots, math::not_a_number)](
               std::span<const double> variables, Random& random, std::span<double> quantities) mutable {
      for (const Declaration& declared : plan.declarations) {
        if (declared.kind != Kind::derived && !declared.is_latent)
          std::copy_n(variables.begin() + declared.first_variable, declared.variables,
                      slots.begin() + declared.value_slot());
      }
      try {
        generate({slots.data() + constant_slot + 1, 1}, random, {quantities.data()});
        return std::string();
      } catch (const InputError& error) {
        std::ranges::fill(quantities, math::not_a_number);
        return std::string(error.what());
      }
    };
  };
  return {plan.generated, new_generator};
}

}  // namespace mc
