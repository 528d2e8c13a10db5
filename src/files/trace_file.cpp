// Draws are a block, with a typed array for each variable.
#include "files/trace_file.hpp"

#include "base/terminal_text.hpp"
#include "files/cbor.hpp"

namespace mc::detail {

MC_JSON_FIELDS(Trace::Stage, iteration, step_size, acceptance, log_density_q5, log_density_median,
               log_density_q95);

namespace {

Json packed_draws(const Draws& draws) {
  Json json{{"chains", draws.chains},
            {"draws", draws.draws},
            {"variables", Json::array()},
            {"values", Json::array()}};
  for (std::size_t index = 0; index < draws.variables.size(); ++index) {
    json["variables"].push_back(printable_lines(draws.variables[index]));  // CBOR's text is UTF-8
    json["values"].push_back(packed(draws[index].values));
  }
  return json;
}

Draws unpacked(const Json& json) {
  Draws draws;
  read_json(json.at("variables"), draws.variables);
  read_json(json.at("chains"), draws.chains);
  read_json(json.at("draws"), draws.draws);
  for (std::size_t index = 0; index < draws.variables.size(); ++index) {
    const std::size_t before = draws.values.size();
    unpack(json.at("values").at(index), draws.values);
    // In doubles, which a damaged count cannot make wrap around.
    const double expected = static_cast<double>(draws.chains) * static_cast<double>(draws.draws);
    if (static_cast<double>(draws.values.size() - before) != expected) throw DamagedCbor();
  }
  return draws;
}

Trace unpacked_trace(const Json& json) {
  Trace trace;
  if (json.contains("statistics")) trace.statistics = unpacked(json.at("statistics"));
  if (json.contains("prior")) trace.prior = unpacked(json.at("prior"));
  if (json.contains("warmup")) read_json(json.at("warmup"), trace.warmup);
  if (json.contains("replica_paths")) read_json(json.at("replica_paths"), trace.replica_paths);
  return trace;
}

}  // namespace

void write_trace_cbor(const Trace& trace, PendingFile& file) {
  Json json;
  json["statistics"] = packed_draws(trace.statistics);
  json["prior"] = packed_draws(trace.prior);
  json["warmup"] = as_json(trace.warmup);
  json["replica_paths"] = as_json(trace.replica_paths);
  write_cbor(std::move(json), file);
}

void write_draws_cbor(const Draws& draws, PendingFile& file) { write_cbor(packed_draws(draws), file); }

Trace read_trace_cbor(const std::filesystem::path& file) {
  Trace trace;
  read_cbor(
      file, [&](const Json& json) { trace = unpacked_trace(json); },
      "delete it: only some of the report's plots need it");
  return trace;
}

Draws read_draws_cbor(const std::filesystem::path& file) {
  Draws draws;
  read_cbor(
      file, [&](const Json& json) { draws = unpacked(json); }, "repeat the run");
  return draws;
}

}  // namespace mc::detail
