// What sampling and annealing both start from: a device, with a model built on it, and an engine.
#pragma once

#include <cstdint>
#include <memory>

#include <manychain/detail/program.hpp>
#include <manychain/detail/storage.hpp>
#include <manychain/error.hpp>

#include "engine/engine.hpp"
#include "moves/choice.hpp"
#include "run/settings.hpp"

namespace mc::detail {

struct BoundModel {
  BoundModel(const Program& program, const Options& options, const Seat& where = {})
      : seat(where),
        threads(threads_for(options, seat)),
        device(open_device(options, program.without_cuda, seat)),
        storage(*device),
        model(program.describe(storage)),
        move(choose_sampler(options, model, static_cast<bool>(program.samplers))),
        engine(*device, model, seed_for(options), move == Move::hmc && model.parts.empty()) {}

  Seat seat;
  int threads;
  std::unique_ptr<Device> device;
  Storage storage;
  Description model;
  Move move;
  Engine engine;
  // With the data in place.
  double free_bytes = static_cast<double>(device->free_bytes());
  double resident_bytes = static_cast<double>(resident_memory());
};

/// Throws Cancelled if the caller asks for that.
inline void tell(const Options& options, const Progress& progress) {
  if (options.progress && !options.progress(progress)) throw Cancelled();
}

}  // namespace mc::detail
