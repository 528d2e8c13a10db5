// Scripts read these fields: add to them, but rename none without raising the format.
#include "files/run_json.hpp"

#include <fmt/core.h>

#include <algorithm>

#include <manychain/error.hpp>

#include "data/limits.hpp"
#include "data/text.hpp"
#include "files/json_fields.hpp"
#include "options/table.hpp"

namespace mc::detail {

template <>
struct Fields<Measurement> {
  static void list(auto& measurement, const auto& field) {
    field("estimate", measurement.estimate);
    field("se", measurement.se);
  }
};

template <>
struct Fields<Evidence> {
  static void list(auto& evidence, const auto& field) {
    Fields<Measurement>::list(evidence, field);
    field("method", evidence.method);
  }
};

template <>
struct Fields<Run::Part> {
  static void list(auto& part, const auto& field) {
    field("name", part.name);
    field("acceptance", part.acceptance);
    field("share", part.share);
    field("step_size", part.step_size);
  }
};

template <>
struct Fields<MoveSettings> {
  static void list(auto& settings, const auto& field) {
    for_each_option([&]<class Owner, class T>(const Option& option, T Owner::*member) {
      if constexpr (std::is_same_v<Owner, MoveSettings>) {
        std::string key = std::string(option.flag).substr(2);
        std::ranges::replace(key, '-', '_');
        field(key.c_str(), settings.*member);
      }
    });
  }
};

template <>
struct Fields<MarginalDensity> {
  static void list(auto& density, const auto& field) {
    field("variable", density.variable);
    field("value", density.value);
    field("kernel", density.kernel);
    field("rao_blackwell", density.rao_blackwell);
    field("chen", density.chen);
  }
};

template <>
struct Fields<GibbsChecks> {
  static void list(auto& checks, const auto& field) {
    field("ritter_tanner_median", checks.ritter_tanner_median);
    field("ritter_tanner_sd", checks.ritter_tanner_sd);
    field("zellner_min", checks.zellner_min);
  }
};

template <>
struct Fields<Coalescence> {
  static void list(auto& coalescence, const auto& field) {
    field("method", coalescence.method);
    field("max_sweeps", coalescence.max_sweeps);
    field("draws", coalescence.draws);
  }
};

template <>
struct Fields<TemperingResult> {
  static void list(auto& tempering, const auto& field) {
    field("ladder", tempering.ladder);
    field("swap_rates", tempering.swap_rates);
    field("barrier", tempering.barrier);
    field("round_trips", tempering.round_trips);
    field("predicted_round_trips", tempering.predicted_round_trips);
    field("tempered", tempering.tempered);
    field("swaps", tempering.swaps);
    field("moves_per_swap", tempering.moves_per_swap);
    field("prior_draw_acceptance", tempering.prior_draw_acceptance);
    field("swap_seconds", tempering.swap_seconds);
    field("visits", tempering.visits);
  }
};

template <>
struct Fields<decltype(Run::seconds)> {
  static void list(auto& seconds, const auto& field) {
    field("compile", seconds.compile);
    field("warmup", seconds.warmup);
    field("sampling", seconds.sampling);
    field("summary", seconds.summary);
    field("checkpoints", seconds.checkpoints);
  }
};

template <>
struct Fields<decltype(Run::evaluations)> {
  static void list(auto& evaluations, const auto& field) {
    field("warmup", evaluations.warmup);
    field("sampling", evaluations.sampling);
    field("warmup_per_chain", evaluations.warmup_per_chain);
  }
};

template <>
struct Fields<decltype(Run::traffic)> {
  static void list(auto& traffic, const auto& field) {
    field("messages", traffic.messages);
    field("bytes", traffic.bytes);
  }
};

template <>
struct Fields<Run> {
  static void list(auto& run, const auto& field) {
    field("model", run.model);
    field("priors", run.priors);

    field("seed", run.seed);
    field("backend", run.backend);
    field("device", run.device);
    field("precision", run.precision);
    field("move", run.move);
    field("threads", run.threads);
    field("ranks", run.ranks);
    field("devices", run.devices);
    field("chains", run.chains);
    field("superchains", run.superchains);
    field("draws", run.draws);
    field("warmup", run.warmup);
    field("stored_chains", run.stored_chains);
    field("stored_draws", run.stored_draws);
    field("thin", run.thin);
    field("streamed", run.streamed);
    field("checkpoints", run.checkpoints);
    field("resumes", run.resumes);
    field("until_ess", run.until_ess);
    field("until_mcse", run.until_mcse);
    field("max_seconds", run.max_seconds);

    field("warnings", run.warnings);
    field("notices", run.notices);
    field("acceptance", run.acceptance);
    field("divergences", run.divergences);
    field("nan_rejections", run.nan_rejections);
    field("step_size", run.step_size);
    field("metric", run.metric);
    field("rounding_noise", run.rounding_noise);
    field("parts", run.parts);
    field("move_settings", run.move_settings);
    field("proposal_center", run.proposal_center);
    field("proposal_covariance", run.proposal_covariance);

    field("tempering", run.tempering);
    field("log_evidence", run.log_evidence);
    field("tail_probability", run.tail_probability);
    field("densities", run.densities);
    field("gibbs_checks", run.gibbs_checks);
    field("coalescence", run.coalescence);
    field("seconds", run.seconds);
    field("evaluations", run.evaluations);
    field("traffic", run.traffic);
  }
};

namespace {
constexpr int run_format = 1;
}

std::string run_json(const Fit& fit) {
  const Run& run = fit.run();
  Json json{{"format", run_format}, {"version", MANYCHAIN_VERSION}, {"converged", fit.converged()}};
  json.update(as_json(run));
  if (run.tempering && run.tempering->visits.empty()) json["tempering"].erase("visits");
  if (run.tail_probability) json["tail_probability"]["method"] = "tilting";
  // A file's name need not be UTF-8, and JSON must be.
  return json.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

Run read_run_json(const std::filesystem::path& file) { return parse_run_json(read_text(file).content, file); }

Run parse_run_json(const std::string& text, const std::filesystem::path& file) {
  try {
    // Copying a value recurses, so a damaged file could overflow the stack.
    const Json json = Json::parse(text, [&](int depth, Json::parse_event_t /*event*/, Json& /*value*/) {
      if (static_cast<std::size_t>(depth) <= max_nesting) return true;
      throw InputError(
          fmt::format("'{}' is nested more than {} deep. Copy the folder again, or repeat the run.",
                      file.string(), max_nesting));
    });
    if (const int format = json.at("format").get<int>(); format > run_format) {
      throw InputError(
          fmt::format("'{}' has format {}, and manychain {} reads up to {}. Use a later release.",
                      file.string(), format, MANYCHAIN_VERSION, run_format));
    }
    Run run;
    read_json(json, run);
    // Without them, a damaged file would pass for a converged run.
    json.at("warnings");
    return run;
  } catch (const Json::exception& error) {
    const std::string_view cause = error.what();
    throw InputError(
        fmt::format("'{}' is not as a run writes it: {}. Copy the folder again, or repeat the run.",
                    file.string(), cause.substr(cause.find(' ') + 1)));
  }
}

}  // namespace mc::detail
