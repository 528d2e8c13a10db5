// Adds a model's generated quantities to the stored draws. They have no part in the verdict.
#pragma once

#include <manychain/detail/description.hpp>

#include "run/stored_draws.hpp"

namespace mc::detail {

/// Extends the draws, the blocks and the table. A draw's random numbers follow from the seed, its chain and
/// its place in that, so they are the same however the draws were thinned, streamed or shared out.
void add_generated(const GeneratedQuantities& generated, Run& record, Fetched& stored, Summary& summary,
                   const std::function<void()>& notify);

}  // namespace mc::detail
