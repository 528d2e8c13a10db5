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

nlohmann::ordered_json json_object(const Measurement& measurement, const char* method) {
  return {{"estimate", measurement.estimate}, {"se", measurement.se}, {"method", method}};
}

nlohmann::ordered_json json_object(const TemperingResult& tempering) {
  nlohmann::ordered_json json;
  json["ladder"] = tempering.ladder;
  json["swap_rates"] = tempering.swap_rates;
  json["barrier"] = tempering.barrier;
  json["round_trips"] = tempering.round_trips;
  json["predicted_round_trips"] = tempering.predicted_round_trips;
  json["tempered"] = name(tempering.tempered);
  json["swaps"] = tempering.swaps;
  json["moves_per_swap"] = tempering.moves_per_swap;
  json["prior_draw_acceptance"] = tempering.prior_draw_acceptance;
  json["swap_seconds"] = tempering.swap_seconds;
  if (!tempering.visits.empty()) json["visits"] = tempering.visits;
  return json;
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

  if (run.tempering) json["tempering"] = json_object(*run.tempering);
  if (run.log_evidence) json["log_evidence"] = json_object(*run.log_evidence, "stepping stones");
  if (run.tail_probability) json["tail_probability"] = json_object(*run.tail_probability, "tilting");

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
