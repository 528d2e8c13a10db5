// Everything that can be refused is refused before anything is printed or written.
#include <malloc.h>

#include <list>
#include <system_error>

#include <manychain/error.hpp>

#include "base/messages.hpp"
#include "base/pending_file.hpp"
#include "cli/actions.hpp"
#include "cli/printing.hpp"
#include "cli/sheet.hpp"
#include "cli/signals.hpp"
#include "cli/subject.hpp"
#include "files/csv.hpp"
#include "files/folder.hpp"
#include "options/table.hpp"

namespace mc::cli {
namespace {

namespace fs = std::filesystem;

void check_analysis_folder(const fs::path& folder, const std::vector<Sheet>& sheets, const Request& request) {
  std::vector<std::string> files{detail::summary_file};
  for (const Sheet& sheet : sheets) files.push_back(sheet.file);
  detail::check_side_output(folder, {}, true);
  for (const std::string& file : files) {
    for (const fs::path& input : request.paths) {
      if (std::error_code error; !fs::equivalent(input, folder / file, error)) continue;
      refuse("the results would replace '{}', which is read; choose another folder", input.string());
    }
  }
  detail::check_side_output(folder, files, request.options.writing.force);
}

void write_analysis(const fs::path& folder, const Summary& summary, const std::vector<Sheet>& sheets) {
  detail::create_folder(folder);
  std::list<detail::PendingFile> files;
  detail::write_summary_csv(summary, files.emplace_back(folder / detail::summary_file));
  for (const Sheet& sheet : sheets) files.emplace_back(folder / sheet.file).write(as_csv(sheet));
  for (detail::PendingFile& file : files) file.publish();
}

}  // namespace

bool run_summary(const Request& request) {
  if (request.analysis.batch_size == 0) refuse("--batch-size must be at least 1");
  if (const double width = request.analysis.bandwidth.value_or(1); !(width > 0 && std::isfinite(width)))
    refuse("--bandwidth must be positive, not {}", width);
  detail::check_ranges({.interval = request.options.interval});
  ignore_write_signals();
#ifdef __GLIBC__
  // The text, and each variable's work space, would go back to the system and be faulted in again.
  mallopt(M_MMAP_MAX, 0);
  mallopt(M_TRIM_THRESHOLD, 512 << 20);
#endif
  if (request.options.output) check_analysis_folder(*request.options.output, {}, request);
  const bool is_own = names_a_run(request);
  const Fit fit = is_own ? own_subject(request) : foreign_subject(request);
  if (request.analysis.beside_prior && fit.trace().prior.values.empty()) {
    throw InputError(is_own ? "--beside-prior needs draws from the prior, and this run has none: its prior "
                              "is improper, or cannot be drawn from"
                            : "--beside-prior needs a run's folder, which holds draws from the prior");
  }
  const std::vector<Sheet> sheets = further_tables(fit, request.analysis, request.options.threads);
  if (request.options.output) check_analysis_folder(*request.options.output, sheets, request);

  std::string tables;
  for (const Sheet& sheet : sheets) tables += printed(sheet);
  NoticePrinter(request).print(fit.run().notices);
  (is_own ? print_fit : print_foreign_fit)(fit, tables);
  if (request.options.output) write_analysis(*request.options.output, fit.summary(), sheets);
  return fit.converged();
}

}  // namespace mc::cli
