// Quantities that are made from the stored draws, after sampling.
#pragma once

#include <functional>
#include <span>
#include <string>
#include <vector>

#include <manychain/kernels/core/checks.hpp>

namespace mc {

class Random;

/// A quantity that a model's `generate` sets for each stored draw.
struct Generated {
  int first = 0;
  int row_count = 1, column_count = 1;
  const char* name = "";

  int size() const { return row_count * column_count; }
};

namespace detail {

/// The `out` that a model's `generate` is given.
struct Quantities {
  double* values;

  double& operator()(const Generated& quantity) const {
    check_sizes(quantity.size(), 1);
    return values[quantity.first];
  }
  double& operator()(const Generated& quantity, int index) const {
    check_index(quantity.name, index, quantity.size());
    return values[quantity.first + index];
  }
  double& operator()(const Generated& quantity, int i, int j) const {
    check_index(quantity.name, j, quantity.column_count);
    return (*this)(quantity, i * quantity.column_count + j);
  }
};

/// Takes one draw's variables, and fills in its quantities, which come in as NaN. It returns why it could
/// not, or "".
using Generator = std::function<std::string(std::span<const double> variables, Random& random,
                                            std::span<double> quantities)>;

/// Takes one draw's variables, and gives the terms of the likelihood. Throws InputError if it cannot.
using Pointwise = std::function<void(std::span<const double> variables, std::vector<double>& terms)>;

struct GeneratedQuantities {
  std::vector<std::string> names;
  /// Makes one for a thread.
  std::function<Generator()> new_generator;
};

}  // namespace detail
}  // namespace mc
