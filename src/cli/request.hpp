// What the command line asks for.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include <manychain/diagnostics.hpp>
#include <manychain/fit.hpp>
#include <manychain/loo.hpp>
#include <manychain/options.hpp>
#include <manychain/regression.hpp>
#include <manychain/table.hpp>

#include "frontends/stan/stan_program.hpp"
#include "team/team.hpp"

namespace mc::cli {

enum class Command { print_text, fit, run, resume, anneal, summary, report, devices, check, predict, loo };

enum class StanPart { stan, data };
inline std::string_view name(StanPart part) { return part == StanPart::stan ? "stan" : "data"; }

/// The options of `summary`.
struct Analysis {
  std::vector<std::string> functions, variables;
  std::optional<std::size_t> discard, superchains;

  // The further tables.
  bool errors = false, gelman_rubin = false, geweke = false, raftery_lewis = false, autocorrelations = false;
  bool running_quantiles = false, burn_in = false, beside_prior = false, density = false;
  bool all = false;  ///< each that the draws allow

  std::optional<std::size_t> batch_size;
  QuantileGoal goal;
  std::vector<std::size_t> lags{1, 2, 5, 10, 20, 50};
  std::vector<double> points;  ///< for the density; default: a grid
  std::optional<double> bandwidth;
};

struct Request {
  Command command = Command::print_text;
  std::string text;                ///< the help or the version
  std::vector<std::string> words;  ///< as they were typed

  std::optional<std::filesystem::path> data;
  TableFormat format;
  Options options;
  bool quiet = false, is_dry_run = false, has_formats = false;
  bool tests_gpus = false;

  Regression regression;
  std::optional<StanPart> printed;

  std::filesystem::path model_file;
  std::string model_type;
  std::vector<std::filesystem::path> start_files;
  std::optional<std::filesystem::path> point_file;  ///< of `check`, as is the stage
  std::optional<detail::StanStage> stage;

  std::vector<std::filesystem::path> paths;  ///< of `summary`, `report`, `predict` and `loo`
  std::optional<std::filesystem::path> fitted_data;
  int refits = LooOptions().refits;
  Analysis analysis;

  /// Whether this process is the one that prints and writes.
  bool leads() const { return !options.communicator || options.communicator->is_leader(); }
  bool samples() const {
    return command == Command::fit || command == Command::run || command == Command::resume;
  }
};

/// Throws InputError on bad usage. Ranges are left to the library.
Request parse_arguments(int count, const char* const* arguments);

/// For `resume`: the request that began the run, with what has been given anew.
Request resumed(const Request& given);

}  // namespace mc::cli
