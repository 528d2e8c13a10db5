// What a model's constructor is given: it reads the data and declares the parameters.
#pragma once

#include <initializer_list>
#include <string>
#include <vector>

#include <manychain/bounds.hpp>
#include <manychain/detail/generated.hpp>
#include <manychain/kernels/model/interpolation.hpp>
#include <manychain/kernels/model/parameters.hpp>
#include <manychain/kernels/model/presence.hpp>

namespace mc {

namespace detail {
class ModelPlan;
}

/// Every fault is an InputError that names the data or the parameter.
class Builder {
 public:
  explicit Builder(detail::ModelPlan& plan) : plan_(&plan) {}

  // Data. A size that is given is checked. A table's rows that miss a value in a column that is read are
  // dropped, so the constructor may run more than once. Any other missing value is refused.
  bool has(const std::string& name) const;
  Number number(const std::string& name);
  int integer(const std::string& name);
  Column column(const std::string& name);
  Column column(const std::string& name, int size);
  /// Values that the constructor has computed.
  Column column(const std::string& name, std::vector<double> values);
  Column column(const std::string& name, std::initializer_list<double> values) {
    return column(name, std::vector<double>(values));
  }
  /// A column of whole numbers that are not negative.
  Column counts(const std::string& name);
  /// Positions from 1 to `levels`, by default the largest. A table's text column gives its sorted levels.
  Indices indices(const std::string& name);
  Indices indices(const std::string& name, int levels);
  DataMatrix data_matrix(const std::string& name);
  DataMatrix data_matrix(const std::string& name, int rows, int columns);
  /// These columns, side by side.
  DataMatrix columns(const std::vector<std::string>& names);

  // Parameters, reported in the order that they are declared.
  Real real(const std::string& name, const Bounds& bounds = {});
  Real positive(const std::string& name) { return real(name, above(0)); }
  Real bounded(const std::string& name, const Bound& lower, const Bound& upper) {
    return real(name, {lower, upper});
  }
  /// On a circle: `upper` is the same place as `lower`, and the density must say so too.
  Real periodic(const std::string& name, double lower = 0, double upper = 2 * pi);
  Vector vector(const std::string& name, int size, const Bounds& bounds = {});
  Matrix matrix(const std::string& name, int rows, int columns, const Bounds& bounds = {});
  /// Rising, and all above `lower`.
  Vector ordered(const std::string& name, int size, const Bound& lower = -infinity);
  Vector simplex(const std::string& name, int size);
  Matrix cholesky_correlation(const std::string& name, int size);
  Matrix cholesky_covariance(const std::string& name, int size);
  Matrix correlation(const std::string& name, int size);
  Matrix covariance(const std::string& name, int size);

  /// Whole numbers from `lowest` to `highest`. The model must then have its own `propose` or `sampler`.
  Vector integers(const std::string& name, int size, int lowest, int highest);

  /// Says which of the models from `lowest` to `highest` a chain is in. The sampler must jump among them.
  Indicator indicator(const std::string& name, int lowest, int highest);
  /// As many elements as the indicator says. The handle has room for the most.
  Vector vector(const std::string& name, const Indicator& size, const Bounds& bounds = {});
  /// What `declare` declares belongs to these models alone.
  template <class Declare>
  auto only_in(const Indicator& indicator, const std::vector<int>& models, Declare declare) {
    const int first = declarations();
    const auto handle = declare();
    confine(first, indicator, models);
    return handle;
  }

  /// What `declare` declares is sampled, but not reported.
  template <class Declare>
  auto latent(Declare declare) {
    add_latency(1);
    const auto handle = declare();
    add_latency(-1);
    return handle;
  }

  /// `length` parameters, each from one call of `declare`. Arrays nest.
  template <class Declare>
  auto array(int length, Declare declare) {
    ArrayOf<decltype(declare())> result;
    for (int index = 0; index < length; ++index) {
      enter_array(index);
      const auto element = declare();
      leave_array();
      if (index == 0) result = {element, length, 0, last_name()};
      if (index == 1) result.stride = element.slot - result.slot;
      if (element.origin != result.origin) result.origin = {};  // their bounds differ
      require_even_array(element.slot == result.slot + index * result.stride);
    }
    return result;
  }

  // Quantities that the density computes, and sets with at.report.
  Derived derived(const std::string& name);
  Derived derived(const std::string& name, int size);
  Derived derived(const std::string& name, int rows, int columns);

  // Quantities that the model's `generate` sets after sampling, for each stored draw.
  Generated generated(const std::string& name);
  Generated generated(const std::string& name, int size);
  Generated generated(const std::string& name, int rows, int columns);

 private:
  int declarations() const;
  void confine(int first, const Indicator& indicator, const std::vector<int>& models);
  void add_latency(int change);
  void enter_array(int index);
  void leave_array();
  const char* last_name() const;
  void require_even_array(bool is_even) const;

  detail::ModelPlan* plan_;
};

}  // namespace mc
