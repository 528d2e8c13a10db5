// Runs `manychain run`, and reads back what it wrote.
#pragma once

#include <nlohmann/json.hpp>

#include "support/command.hpp"
#include "support/posterior.hpp"
#include "support/reference_data.hpp"

namespace mc::test {

/// The tests share one cache in the build folder, so each model is compiled once.
inline Words model_cache() { return {"XDG_CACHE_HOME=" MANYCHAIN_BINARY_DIR "/test-cache"}; }

struct Written {
  Outcome outcome;
  Summary summary{};
  nlohmann::json run{};
  Table draws{};
};

inline Written run_model(const Words& arguments, bool with_draws = false) {
  const ScratchFolder folder;
  Written written{
      run_manychain(joined(joined({"run"}, arguments), {"--output", folder / "out"}), model_cache())};
  if (!std::filesystem::exists(folder / "out/run.json")) return written;
  written.run = nlohmann::json::parse(read_file(folder / "out/run.json"));
  if (with_draws) written.draws = read_table(folder / "out/draws.csv");
  const Table table = read_table(folder / "out/summary.csv");
  const Table::Column& names = table.column("variable");
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const auto cell = [&](const char* column) { return table.column(column).values[row]; };
    written.summary.rows.push_back({names.levels[static_cast<std::size_t>(names.values[row])], cell("mean"),
                                    cell("sd"), cell("mcse_mean"), cell("mcse_sd"), cell("ess_mean"),
                                    cell("ess_sd")});
  }
  return written;
}

inline std::string example(const std::string& file) { return source_file("examples/" + file); }

}  // namespace mc::test
