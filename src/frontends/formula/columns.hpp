// What a formula's variables become in a design: the family's response, and R's treatment contrasts.
#pragma once

#include <string>
#include <vector>

#include "frontends/formula/design.hpp"
#include "frontends/formula/families.hpp"
#include "frontends/formula/frame.hpp"

namespace mc::detail {

/// Sets the design's columns, the intercept's included, with their names, blocks and baselines.
void fill_columns(Design& design, const Formula& formula, const TermList& list, const Frame& frame,
                  const Pace& pace);

void add_grouping(Design& design, const Formula& formula, const GroupTerm& term, const Frame& frame);

/// Sets all that the formula's left side gives, or throws InputError at a value that the family cannot have.
void fill_response(Design& design, const Formula& formula, const Frame& frame, Family family);

}  // namespace mc::detail
