// The contents of trace.cbor, draws.cbor and inputs.cbor. Later releases must read them: see docs/files.md.
#pragma once

#include <filesystem>

#include <manychain/fit.hpp>

#include "base/pending_file.hpp"
#include "data/inputs.hpp"

namespace mc::detail {

void write_trace_cbor(const Trace& trace, PendingFile& file);
void write_draws_cbor(const Draws& draws, PendingFile& file);

// Failures are InputError.
Trace read_trace_cbor(const std::filesystem::path& file);
Draws read_draws_cbor(const std::filesystem::path& file);

void write_inputs_cbor(const Inputs& inputs, PendingFile& file);
Inputs read_inputs_cbor(const std::filesystem::path& file);

}  // namespace mc::detail
