// A user's model file as a Program, which compiles just what a run asks of it.
#pragma once

#include <manychain/data.hpp>
#include <manychain/detail/program.hpp>
#include <manychain/options.hpp>

#include "frontends/compile/model_source.hpp"

namespace mc::detail {

/// Takes the starts, the device and the progress callback from `options`.
Program model_program(const ModelSource& model, Data data, const Options& options);

std::string hash_of_model(const ModelSource& model);

/// Compiles the model, and does not build it. Throws CompileError.
void check_source(const ModelSource& model, const Options& options);

}  // namespace mc::detail
