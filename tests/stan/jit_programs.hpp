// The programs on which machine code is compared with the evaluator: random ones, and one for each of the
// library's functions.
#pragma once

#include "frontends/stan/pipeline.hpp"
#include "stan/evaluated.hpp"
#include "stan/known_values.hpp"
#include "stan/random_programs.hpp"

namespace mc::test {

/// Calls use(routines, dimension, whether it has a solver).
template <class Use>
void for_each_jit_program(const Use& use) {
  namespace stan = detail::stan;
  const auto with_text = [&](const std::string& text, const Data& data, bool is_solved) {
    const stan::BoundProgram program(stan::checked_program({"model.stan", text}), data, 0);
    use(stan::Compiled(program).routines, program.dimension, is_solved);
  };
  // Several blocks need more registers than there are.
  for (unsigned seed = 1; seed <= 100; ++seed) {
    SCOPED_TRACE(seed);
    with_text(RandomProgram(seed).with_blocks(3), RandomProgram::data(), false);
  }
  for (const auto& row : known_values("functions.tsv")) {
    SCOPED_TRACE(row.first);
    with_text(framed(row.first), {}, is_solved(row.first));
  }
}

}  // namespace mc::test
