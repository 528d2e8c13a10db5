// From a run's last state to its Fit and its files.
#pragma once

#include <manychain/fit.hpp>

#include "files/folder.hpp"
#include "run/sampling.hpp"

namespace mc::detail {

void record_warmup(Run& record, const BoundModel& bound);
/// The whole team calls it.
void record_sampling(Run& record, Population& population, const Sampling& sampling, const Verdict& verdict);
/// The table, and in `record` what only the stored draws can give.
Summary summarise_run(Run& record, const Verdict& verdict, const Description& model, const Fetched& stored);

/// The others get the leader's table and record, without draws.
void share_fit(const Team& team, std::optional<Fit>& fit);

/// Fills in Run::parts, and says so where a part rejects that should not.
void record_parts(Run& record, const Population& population);

/// In place of any others, in a folder that the caller has locked. `all` goes to the formats that were asked
/// for. Its checkpoint stays.
void write_results(const Fit& fit, const DrawBlocks& all, const std::filesystem::path& folder,
                   const WriteOptions& options);

}  // namespace mc::detail
