// They are published together, and run.json last, so that it vouches for those beside it.
#include "run/results.hpp"

#include <fmt/core.h>

#include <deque>

#include "base/pending_file.hpp"
#include "files/csv.hpp"
#include "files/folder_lock.hpp"
#include "files/model_table.hpp"
#include "files/netcdf.hpp"
#include "files/run_json.hpp"
#include "files/stan_writer.hpp"
#include "files/trace_file.hpp"
#include "report/page.hpp"

namespace mc {

void Fit::write(const std::filesystem::path& folder, const WriteOptions& options) const {
  detail::check_output(folder, options);
  const detail::FolderLock lock(folder);
  Run stored = run_;
  stored.streamed = false;
  // Only the sample of a streamed run is at hand here.
  const std::optional<Fit> sample =
      run_.streamed ? std::optional(Fit(stored, summary_, draws_, {}, trace_, inputs_)) : std::nullopt;
  const Fit& fit = sample ? *sample : *this;
  detail::write_results(fit, detail::blocks_of(fit), folder, options);
  std::error_code absent;
  for (const char* file : {detail::checkpoint_file, detail::spool_file})
    std::filesystem::remove(folder / file, absent);
}

void detail::write_results(const Fit& fit, const DrawBlocks& all, const std::filesystem::path& folder,
                           const WriteOptions& options) {
  std::deque<detail::PendingFile> files;
  const auto next = [&](const std::filesystem::path& file) -> detail::PendingFile& {
    if (!files.empty()) files.back().close();
    return files.emplace_back(folder / file);
  };

  write_summary_csv(fit.summary(), next(summary_file));
  if (asks_for(options, Format::csv)) write_draws_csv(fit, all, next(draws_file));
  if (!asks_for(options, Format::csv) || fit.run().streamed)
    write_draws_cbor(fit.draws(), next(binary_draws_file));
  if (asks_for(options, Format::stan)) {
    create_folder(folder / stan_folder);
    const StanWriter stan(fit, all);
    all.for_each([&](const DrawBlock& block) {
      for (std::size_t chain = 0; chain < block.draws.chains; ++chain) {
        if (block.first_draw == 0)
          next(fmt::format("{}/chain_{}.csv", stan_folder, block.first_chain + chain + 1));
        stan.write(block, chain, files.back());
      }
    });
  }
  if (asks_for(options, Format::netcdf)) write_netcdf(fit, all, next(netcdf_file));
  write_trace_cbor(fit.trace(), next(trace_file));
  if (fit.inputs()) write_inputs_cbor(*fit.inputs(), next(inputs_file));
  if (const auto models = model_probabilities(fit); !models.empty())
    next(models_file).write(models_csv(models));
  if (options.report) next(report_file).write(report_page(fit));
  next(run_file).write(run_json(fit));
  files.back().close();

  // Up to here a failure leaves an earlier run as it was.
  remove_results(folder);
  for (detail::PendingFile& file : files) file.publish();
}

}  // namespace mc
