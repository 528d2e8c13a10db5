// What sampling and annealing both start from: a device, with a model built on it, and an algorithm.
#pragma once

#include <cstdint>
#include <memory>

#include <manychain/detail/program.hpp>
#include <manychain/detail/storage.hpp>
#include <manychain/error.hpp>

#include "algorithms/algorithm.hpp"
#include "base/host_memory.hpp"

namespace mc::detail {

struct BoundModel {
  BoundModel(const Program& program, const Options& options, const Seat& where = {});

  /// Compiles or finds the kernels that the algorithm needs.
  void load(const Program& program, Precision asked) const {
    engine().load(program, algorithm->precisions(asked));
  }
  Engine& engine() const { return algorithm->engine(); }

  Seat seat;
  int threads;
  bool passes_over_gpu;  ///< the job is too small for the one that is there
  std::string obstacle;  ///< why these kernels cannot run on it
  std::unique_ptr<Device> device;
  Storage storage;
  const Description model;
  Hooks hooks;
  std::unique_ptr<Algorithm> algorithm;
  std::vector<std::string> notices;  ///< of the model, the algorithm and the back end
  // With the data in place.
  double free_bytes = static_cast<double>(device->free_bytes());
  double resident_bytes = static_cast<double>(resident_memory());
};

/// Throws Cancelled if the caller asks for that.
inline void tell(const Options& options, const Progress& progress) {
  if (options.progress && !options.progress(progress)) throw Cancelled();
}

/// Throws InputError, naming the option.
void check_options(const Options& options);

std::uint64_t seed_for(const Options& options);

}  // namespace mc::detail
