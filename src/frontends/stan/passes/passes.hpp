// The passes over the IR, in the order in which a density goes through them.
#pragma once

#include <optional>

#include "frontends/stan/ir/code.hpp"

namespace mc::detail::stan {

struct SortedTerms {
  Code code;
  /// The first term whose part is only a guess.
  std::optional<Text> doubt;
};
/// Makes each term prior or likelihood, and drops the marks.
SortedTerms sort_terms(const Code& code);

/// Drops what has no effect.
void prune(Code& code);
/// Rebuilds and prunes until little changes. With `unrolls`, small loops go too, and small arrays become
/// scalars.
Code simplified(Code code, bool unrolls);

/// Where a sum only ever goes to the target, its terms go there one by one. A loop over rows then carries
/// nothing from one to the next, and needs no tape.
void distribute_sums(Code& code);

/// Finds what varies from chain to chain, and turns branches and loops on it into masks. Throws CompileError
/// if a size does.
Code predicated(const Code& code);

/// Runs the code once with all its checks and branches. Returns its arrays, as large as they had to be.
using DryRun = std::function<std::vector<Memory>(const Code&)>;
/// All evaluations take the same way through the data. So after a dry run the checks go, the arrays have
/// their sizes, and what is computed from data alone is read from tables.
Code specialised(const Code& code, const DryRun& dry_run);

/// Joins a loop that fills a vector to the one that uses it.
void fuse_loops(Code& code);

/// Pads the rows of narrow matrices of data, so that a GPU loads four numbers at once.
Code with_rows_aligned(const Code& code);

/// For the CPU: runs several rows of a matrix product together. A GPU has too few registers for that.
Code with_rows_jammed(const Code& code);

/// The outermost loops that only add to the target, and so may be cut into chunks.
std::vector<Id> loops_over_rows(const Code& code);
/// Evaluates one chunk of each of those. The first has the other terms too, so that all add up to the whole.
Code in_chunks(const Code& code, int chunks);

/// Replaces each region with the code of its gradient.
Code with_regions_expanded(Code code);
/// Adds the gradient of the targets in the input, as an output. No link is left.
Code differentiated(const Code& code);
/// The same without a gradient.
Code without_links(const Code& code);

/// Shortens the path through a long sum, such as an unrolled dot product.
Code with_sums_interleaved(const Code& code);

}  // namespace mc::detail::stan
