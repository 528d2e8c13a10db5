// A Stan program with its data: checked, with its transformed data set, and with the sizes of all its
// variables.
#pragma once

#include <manychain/data.hpp>

#include "frontends/stan/lower/lower.hpp"
#include "frontends/stan/passes/passes.hpp"

namespace mc::detail::stan {

/// Parses and checks it. Throws InputError.
std::unique_ptr<Tree> checked_program(SourceFile file);
std::unique_ptr<Tree> read_program(const std::filesystem::path& file);

/// The form in which a Runner takes a program.
inline Code for_runner(const Code& lowered) {
  return simplified(without_links(with_regions_expanded(simplified(lowered, false))), false);
}

struct BoundProgram {
  /// The seed is for the random numbers of transformed data.
  BoundProgram(std::unique_ptr<Tree> checked, const Data& data, std::uint64_t seed);

  std::unique_ptr<Tree> tree;
  Globals globals;
  int dimension = 0;
  std::vector<std::string> variables,
      generated;               ///< the first are the parameters, and then the transformed ones
  std::size_t parameters = 0;  ///< among the variables
  std::vector<std::string> notices;

  // As in StanSource.
  std::vector<std::string> reported;
  int omitted = -1;

  /// The values of scalar expressions of the data.
  std::vector<double> numbers(const std::vector<const Expression*>& expressions) const;
  /// A user's starting values as coordinates, with NaN for the parameters that they leave out.
  std::vector<double> unconstrained(const Data& start) const;

 private:
  Global& declare(const Statement& statement);
  void check_constraints(Section section) const;
};

}  // namespace mc::detail::stan
