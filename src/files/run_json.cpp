// Scripts read these fields: add to them, but rename none without raising the format. A member's name is its
// key.
#include "files/run_json.hpp"

#include <algorithm>

#include "base/messages.hpp"
#include "data/limits.hpp"
#include "data/text.hpp"
#include "files/json_fields.hpp"
#include "options/table.hpp"

namespace mc::detail {

MC_JSON_FIELDS(Measurement, estimate, se);
MC_JSON_FIELDS(Evidence, estimate, se, method);
MC_JSON_FIELDS(Run::Part, name, acceptance, share, step_size);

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

MC_JSON_FIELDS(MarginalDensity, variable, value, kernel, rao_blackwell, chen);
MC_JSON_FIELDS(GibbsChecks, ritter_tanner_median, ritter_tanner_sd, zellner_min);
MC_JSON_FIELDS(Coalescence, method, max_sweeps, draws);
MC_JSON_FIELDS(TemperingResult, ladder, swap_rates, barrier, round_trips, predicted_round_trips, tempered,
               swaps, moves_per_swap, prior_draw_acceptance, swap_seconds, visits);
MC_JSON_FIELDS(decltype(Run::seconds), compile, warmup, sampling, summary, checkpoints);
MC_JSON_FIELDS(decltype(Run::evaluations), warmup, sampling, warmup_per_chain);
MC_JSON_FIELDS(decltype(Run::traffic), messages, bytes);
MC_JSON_FIELDS(FittedReference::Mode, weight, location);
MC_JSON_FIELDS(FittedReference, modes, elsewhere, components, ladder, swap_rates, round_trips);
MC_JSON_FIELDS(ParticleResult, algorithm, populations, particles, stages, effective_populations);
MC_JSON_FIELDS(Run::Excess, ratio, limit);
MC_JSON_FIELDS(Run, model, priors, seed, backend, device, precision, move, threads, ranks, devices, chains,
               superchains, draws, warmup, stored_chains, stored_draws, thin, streamed, generated,
               checkpoints, resumes, until_ess, until_mcse, max_seconds, warnings, notices, acceptance,
               divergences, nan_rejections, mixing, step_size, metric, map, rounding_noise, parts,
               move_settings, proposal_center, proposal_covariance, tempering, reference, particles,
               log_evidence, evidence_check, tail_probability, densities, gibbs_checks, coalescence, seconds,
               evaluations, traffic);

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
      refuse("'{}' is nested more than {} deep. Copy the folder again, or repeat the run.", file.string(),
             max_nesting);
    });
    if (const int format = json.at("format").get<int>(); format > run_format) {
      refuse("'{}' has format {}, and manychain {} reads up to {}. Use a later release.", file.string(),
             format, MANYCHAIN_VERSION, run_format);
    }
    Run run;
    read_json(json, run);
    // Without them, a damaged file would pass for a converged run.
    json.at("warnings");
    return run;
  } catch (const Json::exception& error) {
    const std::string_view cause = error.what();
    refuse("'{}' is not as a run writes it: {}. Copy the folder again, or repeat the run.", file.string(),
           cause.substr(cause.find(' ') + 1));
  }
}

}  // namespace mc::detail
