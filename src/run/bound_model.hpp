// What sampling and annealing both start from: a device, with a model built on it, and an engine.
#pragma once

#include <cstdint>
#include <memory>
#include <random>

#include <manychain/detail/program.hpp>
#include <manychain/detail/storage.hpp>
#include <manychain/error.hpp>

#include "engine/engine.hpp"
#include "moves/choice.hpp"
#include "run/settings.hpp"

namespace mc::detail {

struct BoundModel {
  BoundModel(const Program& program, const Options& options)
      : device((check_options(options), open_device(options, program.without_cuda))),
        storage(*device),
        model(program.describe(storage)),
        move(choose_sampler(options, model, static_cast<bool>(program.samplers))),
        // 31 bits, so that a recorded seed survives any JSON reader and R's integers.
        engine(*device, model, options.seed ? *options.seed : std::random_device()() >> 1,
               move == Move::hmc && model.parts.empty()) {}

  std::unique_ptr<Device> device;
  Storage storage;
  Description model;
  Move move;
  Engine engine;
};

/// Throws Cancelled if the caller asks for that.
inline void tell(const Options& options, const Progress& progress) {
  if (options.progress && !options.progress(progress)) throw Cancelled();
}

}  // namespace mc::detail
