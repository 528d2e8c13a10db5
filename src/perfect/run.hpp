// What stands in for warm-up, and for the plain scheme, in a run of Move::perfect.
#pragma once

#include <memory>

#include "warmup/warmup.hpp"

namespace mc::detail {

/// Has only the kernels of the precision that was chosen with the move.
WarmupPlan plan_perfect(const Program& program, const Description& model, Backend backend);

/// Runs no iteration: no draw depends on where its chain stands.
Warmed skip_warmup(Engine& engine, const WarmupPlan& plan);

/// It finds the coalescence times, and throws NotCoalesced once a chain has reached the limit.
std::unique_ptr<Scheme> draw_exactly(Engine& engine, std::int64_t chains);

}  // namespace mc::detail
