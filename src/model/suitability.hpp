// Whether a move and its settings suit their block.
#pragma once

#include <manychain/detail/program.hpp>

namespace mc::detail {

/// Throws InputError if they do not.
void check_suits(const PartPlan& part, const Description& model, bool is_tempered);
/// Throws InputError if one is of perfect sampling.
void refuse_perfect_settings(const MoveSettings& given);

}  // namespace mc::detail
