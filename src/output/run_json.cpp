// Scripts read these fields: add to them, but rename none without raising the format.
#include "output/run_json.hpp"

#include <nlohmann/json.hpp>

namespace mc::detail {
namespace {

constexpr int run_format = 1;

nlohmann::ordered_json json_object(const Run::Texts& texts) {
  auto object = nlohmann::ordered_json::object();
  for (const auto& [key, text] : texts) object[key] = text;
  return object;
}

}  // namespace

std::string run_json(const Fit& fit) {
  const Run& run = fit.run();
  nlohmann::ordered_json json;
  json["format"] = run_format;
  json["version"] = MANYCHAIN_VERSION;
  json["model"] = json_object(run.model);
  json["priors"] = json_object(run.priors);

  json["seed"] = run.seed;
  json["backend"] = name(run.backend);
  json["device"] = run.device;
  json["precision"] = name(run.precision);
  json["move"] = name(run.move);
  json["threads"] = run.threads;
  json["chains"] = run.chains;
  json["superchains"] = run.superchains;
  json["draws"] = run.draws;
  json["warmup"] = run.warmup;
  json["stored_chains"] = run.stored_chains;
  json["stored_draws"] = run.stored_draws;
  json["thin"] = run.thin;

  json["converged"] = fit.converged();
  json["warnings"] = run.warnings;
  json["notices"] = run.notices;
  json["acceptance"] = run.acceptance;
  json["divergences"] = run.divergences;
  json["nan_rejections"] = run.nan_rejections;
  json["step_size"] = run.step_size;
  json["metric"] = run.metric;
  json["rounding_noise"] = run.rounding_noise;

  json["seconds"]["compile"] = run.seconds.compile;
  json["seconds"]["warmup"] = run.seconds.warmup;
  json["seconds"]["sampling"] = run.seconds.sampling;
  json["seconds"]["summary"] = run.seconds.summary;
  json["evaluations"]["warmup"] = run.evaluations.warmup;
  json["evaluations"]["sampling"] = run.evaluations.sampling;
  json["evaluations"]["warmup_per_chain"] = run.evaluations.warmup_per_chain;

  // A file's name need not be UTF-8, and JSON must be.
  return json.dump(2, ' ', false, nlohmann::ordered_json::error_handler_t::replace) + "\n";
}

}  // namespace mc::detail
