// Follows CmdStan's layout. Its readers know no quoting, so names that would break them are changed.
#include "files/stan_writer.hpp"

#include <fmt/format.h>

#include "base/terminal_text.hpp"
#include "base/words.hpp"
#include "data/records.hpp"
#include "files/arrays.hpp"
#include "files/csv.hpp"
#include "files/csv_writer.hpp"

namespace mc::detail {
namespace {

/// To Stan a dot starts an index, a colon a tuple's member, and a final __ marks a sampler's statistic.
std::string stan_name(std::string_view variable) {
  std::string name = cell_text(printable(variable));
  for (char& letter : name) {
    if (std::string_view(",;\"'#.:[] \\").find(letter) != std::string_view::npos) letter = '_';
  }
  if (name.empty() || looks_like_formula(name)) name.insert(0, "_");
  while (name.ends_with("__")) name.pop_back();
  return name;
}

/// Percent-encodes what would start a new cell in a spreadsheet, or a setting in Stan's readers, or be
/// trimmed.
std::string comment_text(std::string_view text) {
  std::string encoded;
  const bool is_padded = trim(text) != text;
  for (const char letter : printable(text)) {
    const bool special = std::string_view(",;\"=%#").find(letter) != std::string_view::npos ||
                         (is_padded && (letter == ' ' || !is_ascii(letter)));
    encoded += special ? fmt::format("%{:02X}", static_cast<unsigned char>(letter)) : std::string(1, letter);
  }
  return encoded;
}

std::string stan_settings(const Run& run, const DrawBlocks& all, std::size_t chain) {
  // Readers expect num_samples / thin rows, rounded up.
  const std::int64_t covered = static_cast<std::int64_t>(all.draws) * all.thin;
  const std::int64_t samples = run.draws <= covered && run.draws > covered - all.thin ? run.draws : covered;
  return fmt::format(
      "# manychain_version = {}\n# model = manychain\n# method = sample\n#   sample\n#     num_samples = {}\n"
      "#     num_warmup = {}\n#     save_warmup = 0\n#     thin = {}\n#     algorithm = {}\n# id = {}\n"
      "# random\n#   seed = {}\n",
      MANYCHAIN_VERSION, samples, run.warmup, all.thin, name(run.move), chain + 1, run.seed);
}

}  // namespace

StanWriter::StanWriter(const Fit& fit, const DrawBlocks& all) : fit_(fit), all_(all) {
  const std::vector<std::string>& variables = fit.draws().variables;
  std::set<std::string> taken{"chain", "draw"};  // the dimensions of ArviZ
  for (const VariableArray& array : arrays_of(variables)) {
    const std::string base = claim_name(stan_name(array.name), taken);
    // Stan's first index is the fastest.
    for (std::size_t flat = 0; flat < array.elements.size(); ++flat) {
      std::string column = base;
      std::size_t rest = flat;
      std::size_t element = 0;
      for (const std::size_t size : array.shape) {
        column += fmt::format(".{}", rest % size + 1);
        element = element * size + rest % size;
        rest /= size;
      }
      columns_.push_back(array.elements[element]);
      names_.append(",").append(column);
      if (base != array.name || !array.labels.empty()) {
        renamed_ += fmt::format("# Column {} is {}\n", comment_text(column),
                                comment_text(variables[columns_.back()]));
      }
    }
  }
}

void StanWriter::write(const DrawBlock& block, std::size_t chain, PendingFile& file) const {
  const Run& run = fit_.run();
  const Draws& draws = block.draws;
  const std::optional<Series> density = block.statistic("log_density");
  const std::optional<Series> acceptance = block.statistic("acceptance");
  const std::optional<Series> diverged = block.statistic("diverged");
  if (block.first_draw == 0) {
    file.write(fmt::format("{}{}lp__{},stepsize__{}{}\n# Adaptation terminated\n# Step size = {}\n",
                           stan_settings(run, all_, block.first_chain + chain), renamed_,
                           acceptance ? ",accept_stat__" : "", diverged ? ",divergent__" : "", names_,
                           run.step_size));
  }
  CsvWriter csv({"nan", "inf"});
  for (std::size_t draw = 0; draw < draws.draws; ++draw) {
    csv.draw(density ? density->chain(chain)[draw] : Estimate::undefined, run.precision);
    if (acceptance) csv.draw(acceptance->chain(chain)[draw], run.precision);
    csv.number(run.step_size);
    if (diverged) csv.cell(diverged->chain(chain)[draw] > 0 ? "1" : "0");
    for (const std::size_t variable : columns_)
      csv.draw(draws.values[(variable * draws.chains + chain) * draws.draws + draw], run.precision);
    csv.end_row();
    if (draw % 256 == 255) csv.flush(file);
  }
  csv.flush(file);
  if (block.first_draw + draws.draws < all_.draws) return;
  file.write(fmt::format(
      "# \n#  Elapsed Time: {:.3f} seconds (Warm-up)\n#                {:.3f} seconds (Sampling)\n"
      "#                {:.3f} seconds (Total)\n# \n",
      run.seconds.warmup, run.seconds.sampling, run.seconds.warmup + run.seconds.sampling));
}

}  // namespace mc::detail
