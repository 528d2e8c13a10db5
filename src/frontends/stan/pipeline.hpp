// Takes a program through the passes, to the routines that the chains run.
#pragma once

#include "frontends/stan/ir/routine.hpp"
#include "frontends/stan/model.hpp"

namespace mc::detail::stan {

struct Compiled {
  explicit Compiled(const BoundProgram& program, bool is_for_gpu = false);

  Routine gradient_in_chunks(int chunks) const;

  int dimension;
  Code density;  ///< ready to be differentiated
  Code lowered;  ///< the density, with its terms sorted
  Code checked;  ///< the same for a Runner, which branches as the program does
  std::optional<Text> doubt;
  Routines routines;
  std::vector<std::string> printed;  ///< by one evaluation
};

}  // namespace mc::detail::stan
