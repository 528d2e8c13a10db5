// Turns a checked program into IR, with every function inlined. The data are known by then, so their sizes
// and their single ints are constants.
#pragma once

#include <map>
#include <span>

#include "frontends/stan/ir/code.hpp"
#include "frontends/stan/syntax/tree.hpp"

namespace mc::detail::stan {

/// A variable at the top level of a block.
struct Global {
  std::vector<int> sizes;
  Type type;
  std::shared_ptr<Contents> contents{};  ///< of data and of transformed data

  int count() const {
    int total = 1;
    for (const int size : sizes) total *= size;
    return total;
  }
};
using Globals = std::map<std::string, Global, std::less<>>;

/// The sizes of a parameter's unconstrained coordinates: those of its array, and then one or two.
std::vector<int> free_sizes(const Declaration& declared, const std::vector<int>& sizes);

// Where a program reads or writes variables, they lie in the order of their declarations, last index fastest.

/// Outputs the values of some scalar expressions of the data.
Code lower_numbers(const Tree& tree, const Globals& globals,
                   const std::vector<const Expression*>& expressions);
/// One statement of transformed data.
Code lower_statement(const Tree& tree, const Globals& globals, const Statement& statement);
/// Rejects unless the variables of data, or of transformed data, meet their constraints.
Code lower_constraints(const Tree& tree, const Globals& globals,
                       const std::vector<const Statement*>& declarations);

/// From the unconstrained coordinates to terms of the target.
Code lower_density(const Tree& tree, const Globals& globals, int omitted = -1);
/// The *addends* are the densities and the terms that an evaluation computes after the parameters'
/// transforms, in that order. The one with the number `omitted` counts as 0.
enum class Addends { plain, shown };
/// From the parameters to those terms.
Code lower_model(const Tree& tree, const Globals& globals, Addends addends, int omitted = -1);
/// From the coordinates to the parameters and the transformed parameters: all, or those that are named.
Code lower_report(const Tree& tree, const Globals& globals, std::span<const std::string> names = {});
/// From those, or from the parameters alone, to the generated quantities.
Code lower_generated(const Tree& tree, const Globals& globals, bool has_transformed = true);
/// From the parameters to their unconstrained coordinates.
Code lower_inverse(const Tree& tree, const Globals& globals);

}  // namespace mc::detail::stan
