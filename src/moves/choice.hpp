// Settles which sampler a run uses, and refuses one that does not suit the model.
#pragma once

#include <manychain/detail/program.hpp>

namespace mc::detail {

/// Leaves the sampler's parts in `model`: none for a lone move. Throws InputError with the reason.
/// Without kernels for parts, a random walk stays lone, and its evidence comes from tempering.
Move choose_sampler(const Options& options, Description& model, bool can_run_parts);

/// Whether the sampler has parts, and each is a draw from a full conditional.
bool is_all_gibbs(const Description& model);

/// Empty if Chib's or Chib and Jeliazkov's method applies to these parts, and else why it does not.
std::string why_no_ordinates(const Description& model);

/// Whether the evidence is to come from the sampler's own output, and not from tempering.
inline bool uses_ordinates(const Options& options, const Description& model) {
  return options.evidence && !options.tempering && why_no_ordinates(model).empty();
}
inline bool needs_ladder(const Options& options, const Description& model) {
  return options.tempering || (options.evidence && !uses_ordinates(options, model));
}

}  // namespace mc::detail
