// A GPU's thread can stop between two evaluations, and go on from there in the next launch. So a display's
// watchdog sees short launches however long an iteration is. No number depends on where they end.
#pragma once

#include <manychain/kernels/compose/launch.hpp>
#include <manychain/kernels/moves/chain.hpp>

namespace mc::detail {

/// A thread's part of Pause::memory. Its chain's vectors stay in the scratch memory, but for those that are
/// in shared memory.
template <class Lane, class Progress>
class PausedThread {
 public:
  MC_INLINE explicit PausedThread(const Launch& launch) : launch_(launch) {
    static_assert(sizeof(Record) <= Pause::record_numbers * sizeof(double));
  }

  /// Returns false if the thread ended in an earlier launch.
  MC_INLINE bool resume(Progress& progress, Chain<Lane>& chain) const {
    if (launch_.pause.memory == nullptr) return true;
    Record& own = record();
    own.evaluations_left = launch_.pause.evaluations;
    const bool was_paused = own.is_paused;
    own.is_paused = false;
    if (!launch_.pause.resumes) return true;
    if (!was_paused) return false;
    progress = own.progress;
    chain.density = own.density;
    chain.evaluations = own.evaluations;
    for_each_shared(chain, [](Lane& shared, Lane& kept) { shared = kept; });
    return true;
  }

  /// After each evaluation. It is the same for all threads of a warp, and of a split chain.
  MC_INLINE bool pauses(const Progress& progress, const Chain<Lane>& chain) const {
    if (launch_.pause.memory == nullptr || --record().evaluations_left > 0) return false;
    record() = {progress, chain.density, chain.evaluations, 0, true};
    for_each_shared(chain, [](Lane& shared, Lane& kept) { kept = shared; });
    *launch_.pause.has_paused = 1;
    return true;
  }

 private:
  struct Record {
    Progress progress;
    Density<Lane> density;
    Lane evaluations;
    int evaluations_left;
    bool is_paused;
  };

  MC_INLINE double* memory() const {
    std::int64_t thread = 0;
#ifdef __CUDA_ARCH__
    thread = std::int64_t{blockIdx.x} * blockDim.x + threadIdx.x;
#endif
    return launch_.pause.memory + thread * launch_.pause_numbers();
  }
  MC_INLINE Record& record() const { return *reinterpret_cast<Record*>(memory()); }

  template <class Use>
  MC_INLINE void for_each_shared(const Chain<Lane>& chain, Use use) const {
    Lane* const kept = reinterpret_cast<Lane*>(memory() + Pause::record_numbers);
    // The proposal's gradient follows it.
    MC_NO_UNROLL
    for (int k = 0; launch_.shared.vectors && k < 2 * chain.dimension; ++k) use(chain.proposal[k], kept[k]);
  }

  const Launch& launch_;
};

}  // namespace mc::detail
