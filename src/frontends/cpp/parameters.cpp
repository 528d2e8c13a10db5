// The builder's declarations of parameters and derived quantities.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include <manychain/error.hpp>

#include "base/messages.hpp"
#include "frontends/cpp/plan.hpp"

namespace mc {
namespace detail {
namespace {

/// Far above what 128 pilots can tune, and far below where an int would overflow.
constexpr double most_variables = 1e7;

bool is_present(const Bound& bound) { return !bound.terms.empty() || !std::isinf(bound.constant); }

Affine affine_of(const std::string& name, const Bound& bound) {
  if (bound.terms.size() > Affine::most_terms) {
    refuse("a bound of '{}' has more than {} parameters in it. Declare it unbounded, and use at.between.",
           name, Affine::most_terms);
  }
  Affine affine{is_present(bound) ? bound.constant : 0};
  for (const auto& [parameter, factor] : bound.terms) {
    if (parameter.slot == constant_slot) {
      refuse(
          "a bound of '{}' uses a parameter that is not declared yet. Members are initialised in the order "
          "that the struct lists them.",
          name);
    }
    affine.slots[affine.terms] = parameter.slot;
    affine.factors[affine.terms++] = factor;
  }
  return affine;
}

int count_of(const std::string& name, const std::vector<int>& shape, int least = 0) {
  double count = 1;
  for (const int size : shape) {
    if (size < least) refuse("'{}' is declared with the size {}, but needs at least {}.", name, size, least);
    count *= size;
  }
  if (count > most_variables)
    refuse("'{}' has {:.3g} elements; the most is {:.0f}.", name, count, most_variables);
  return static_cast<int>(count);
}

const Declaration& declare_bounded(ModelPlan& plan, const std::string& name, const std::vector<int>& shape,
                                   const Bounds& bounds) {
  const bool is_fixed = bounds.lower.terms.empty() && bounds.upper.terms.empty();
  if (is_fixed && !(bounds.lower.constant < bounds.upper.constant)) {
    refuse("the lower bound of '{}', {}, is not below its upper bound, {}.", name, bounds.lower.constant,
           bounds.upper.constant);
  }
  const Kind kind = is_present(bounds.lower) ? (is_present(bounds.upper) ? Kind::between : Kind::above)
                                             : (is_present(bounds.upper) ? Kind::below : Kind::free);
  return plan.declare(name, shape,
                      {.kind = kind,
                       .coordinates = count_of(name, shape),
                       .lower = affine_of(name, bounds.lower),
                       .upper = affine_of(name, bounds.upper)});
}

/// Only for the bounds 0 and 1 is the coordinate the log or the logit of the value.
OriginPlace origin_of(const Declaration& declared) {
  if (declared.kind == Kind::simplex) return {Scale::log, declared.inner_slots()};
  const auto is_fixed_at = [](const Affine& bound, double value) {
    return bound.terms == 0 && bound.constant.in_double == value;
  };
  if (!is_fixed_at(declared.lower, 0)) return {};
  if (declared.kind == Kind::above) return {Scale::log, declared.coordinates};
  if (declared.kind == Kind::between && is_fixed_at(declared.upper, 1))
    return {Scale::logit, declared.coordinates};
  return {};
}

Matrix declare_factor(ModelPlan& plan, const std::string& name, int size, Kind kind, bool is_product) {
  const int elements = count_of(name, {size, size}, 1);
  const int coordinates = (kind == Kind::covariance ? elements + size : elements - size) / 2;
  return {plan.declare(name, {size, size},
                       {.kind = kind, .is_product = is_product, .order = size, .coordinates = coordinates})
              .value_slot(),
          size, size, plan.names.back().name};
}

Derived declare_derived(ModelPlan& plan, const std::string& name, const std::vector<int>& shape) {
  const int variable = plan.declare(name, shape, {.kind = Kind::derived}).first_variable;
  return {variable, shape.empty() ? 1 : shape[0], shape.size() < 2 ? 1 : shape[1], plan.names.back().name};
}

}  // namespace

void ModelPlan::require_new(const std::string& name) const {
  if (name.empty()) refuse("a parameter needs a name.");
  if (std::ranges::count(names, name, &Named::name) + std::ranges::count(generated_names_, name) > 0)
    refuse("'{}' is declared twice. Give each parameter and derived quantity its own name.", name);
}

Generated ModelPlan::declare_generated(const std::string& name, const std::vector<int>& shape) {
  require_new(name);
  const auto first = static_cast<int>(generated.size());
  count_of("the model", {first + count_of(name, shape)});
  generated_names_.push_back(name);
  add_element_names(generated, name, shape);
  return {first, shape.empty() ? 1 : shape[0], shape.size() < 2 ? 1 : shape[1], keep(name)};
}

const Declaration& ModelPlan::declare(const std::string& name, std::vector<int> shape, Declaration declared) {
  if (std::ranges::all_of(open_arrays, [](int index) { return index == 0; })) require_new(name);
  declared.variables = count_of(name, shape);
  count_of("the model", {std::max(static_cast<int>(variables.size()), coordinates) + declared.variables});
  declared.is_latent = latency > 0;
  if (declared.is_latent && declared.kind == Kind::derived)
    refuse("'{}' is derived only to be reported, so it cannot be latent.", name);
  if (has_proposal ? declared.kind > Kind::integer && declared.kind != Kind::derived
                   : declared.kind == Kind::integer && !has_sampler) {
    throw InputError(
        has_proposal ? fmt::format("'{}' is constrained, but the model has its own propose, which moves only "
                                   "integers and unconstrained reals. Leave the constraint to the density.",
                                   name)
                     : fmt::format("'{}' is discrete, so the model needs its own move: a member "
                                   "propose(state, random), or sampler().",
                                   name));
  }
  declared.first_coordinate = coordinates;
  declared.first_variable = static_cast<int>(variables.size());
  declared.first_slot = slots;
  coordinates += declared.coordinates;
  presences.resize(coordinates);
  if (declared.kind != Kind::derived) slots = declared.value_slot() + declared.variables;

  if (!declared.is_latent) add_element_names(variables, name, shape, open_arrays);
  names.push_back({keep(name), open_arrays, std::move(shape)});
  return declarations.emplace_back(declared);
}

Bound combine(Bound a, double factor, const Bound& b) {
  a.constant += factor * b.constant;
  for (const auto& [parameter, multiple] : b.terms) a.terms.emplace_back(parameter, factor * multiple);
  return a;
}

}  // namespace detail

Real Builder::real(const std::string& name, const Bounds& bounds) {
  const detail::Declaration& declared = detail::declare_bounded(*plan_, name, {}, bounds);
  return {declared.value_slot(), detail::origin_of(declared)};
}

Real Builder::periodic(const std::string& name, double lower, double upper) {
  if (!(lower < upper && std::isfinite(upper - lower)))
    refuse("the range of the periodic '{}', {} to {}, must be finite and rise.", name, lower, upper);
  const detail::Declaration declared{
      .kind = detail::Kind::periodic, .coordinates = 2, .lower = {lower}, .upper = {upper}};
  return {plan_->declare(name, {}, declared).value_slot()};
}

Vector Builder::vector(const std::string& name, int size, const Bounds& bounds) {
  const detail::Declaration& declared = detail::declare_bounded(*plan_, name, {size}, bounds);
  return {declared.value_slot(), size, last_name(), detail::origin_of(declared)};
}

Matrix Builder::matrix(const std::string& name, int rows, int columns, const Bounds& bounds) {
  const detail::Declaration& declared = detail::declare_bounded(*plan_, name, {rows, columns}, bounds);
  return {declared.value_slot(), rows, columns, last_name(), detail::origin_of(declared)};
}

Vector Builder::ordered(const std::string& name, int size, const Bound& lower) {
  const auto kind = detail::is_present(lower) ? detail::Kind::ordered_above : detail::Kind::ordered;
  return {plan_
              ->declare(name, {size},
                        {.kind = kind, .coordinates = size, .lower = detail::affine_of(name, lower)})
              .value_slot(),
          size, last_name()};
}

Vector Builder::simplex(const std::string& name, int size) {
  const int coordinates = detail::count_of(name, {size}, 1) - 1;
  const detail::Declaration& declared =
      plan_->declare(name, {size}, {.kind = detail::Kind::simplex, .coordinates = coordinates});
  return {declared.value_slot(), size, last_name(), detail::origin_of(declared)};
}

Matrix Builder::cholesky_correlation(const std::string& name, int size) {
  return detail::declare_factor(*plan_, name, size, detail::Kind::correlation, false);
}
Matrix Builder::cholesky_covariance(const std::string& name, int size) {
  return detail::declare_factor(*plan_, name, size, detail::Kind::covariance, false);
}
Matrix Builder::correlation(const std::string& name, int size) {
  return detail::declare_factor(*plan_, name, size, detail::Kind::correlation, true);
}
Matrix Builder::covariance(const std::string& name, int size) {
  return detail::declare_factor(*plan_, name, size, detail::Kind::covariance, true);
}

Derived Builder::derived(const std::string& name) { return detail::declare_derived(*plan_, name, {}); }
Derived Builder::derived(const std::string& name, int size) {
  return detail::declare_derived(*plan_, name, {size});
}
Derived Builder::derived(const std::string& name, int rows, int columns) {
  return detail::declare_derived(*plan_, name, {rows, columns});
}

Vector Builder::integers(const std::string& name, int size, int lowest, int highest) {
  // Single precision holds every whole number up to here.
  constexpr int largest = 1 << 23;
  if (lowest > highest || lowest < -largest || highest > largest)
    refuse("the range of '{}', {} to {}, must rise and lie within +-{}.", name, lowest, highest, largest);
  const detail::Declaration declared{
      .kind = detail::Kind::integer, .coordinates = size, .lower = {lowest}, .upper = {highest}};
  return {plan_->declare(name, {size}, declared).value_slot(), size, last_name()};
}

void Builder::add_latency(int change) { plan_->latency += change; }
void Builder::enter_array(int index) { plan_->open_arrays.push_back(index); }
void Builder::leave_array() { plan_->open_arrays.pop_back(); }
const char* Builder::last_name() const { return plan_->names.empty() ? "" : plan_->names.back().name; }

void Builder::require_even_array(bool is_even) const {
  const auto& names = plan_->names;
  const bool follows =
      names.size() > 1 && std::string_view(names.back().name) == names[names.size() - 2].name;
  if (is_even && (!follows || names.back().shape == names[names.size() - 2].shape)) return;
  refuse("the elements of the array '{}' differ in kind or size. Declare each one alike.", last_name());
}

}  // namespace mc
