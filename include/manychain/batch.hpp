// A likelihood that takes the positions of all chains at once: one built on cuBLAS, on an FFT, on a kernel of
// one's own, or on an array library.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>

struct CUstream_st;

namespace mc {

/// One call's arrays. Each has a row for each chain, and the rows lie one after another.
struct Batch {
  std::int64_t chains = 0;  ///< it varies from call to call
  int parameters = 0;
  const double* positions = nullptr;  ///< the parameters as they are declared, within their constraints
  double* log_likelihoods = nullptr;  ///< to be written; -infinity or NaN rejects the point
  double* gradients = nullptr;        ///< in the parameters. They come in as zeros; null if none is wanted

  // For arrays in a GPU's memory.
  int device = -1;                ///< it is the calling thread's current one
  CUstream_st* stream = nullptr;  ///< queue the work on it; there is no need to wait

  /// While a copy of this lives, `positions` is neither freed nor written again.
  const std::shared_ptr<void>* owner = nullptr;
};

struct BatchedLikelihood {
  enum class Memory { host, device };

  /// With several GPUs, a thread for each calls it, at the same time.
  std::function<void(const Batch&)> evaluate;
  bool has_gradient = false;
  Memory memory = Memory::host;

  /// A log prior, called as `evaluate` is, and written to `log_likelihoods`. It replaces the uniform prior of
  /// plain bounds, and adds to a model's.
  std::function<void(const Batch&)> prior{};
  /// Each row takes its own time, as in a loop over the points. The run is then smaller by default.
  bool is_costly = false;
};

}  // namespace mc
