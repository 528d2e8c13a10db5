// A kernel's first launch has one evaluation, and each that pauses shows how many would fit.
#include "device/pauses.hpp"

#include <algorithm>

#include "device/stopwatch.hpp"

namespace mc::detail {

void Pauses::run(Device& device, const void* kernel, std::int64_t threads, Launch launch,
                 const std::function<void(const Launch&)>& start) {
  const std::size_t bytes = (1 + threads * launch.pause_numbers()) * sizeof(double);
  if (bytes > bytes_) {
    memory_ = device.allocate(bytes);
    bytes_ = bytes;
  }
  Pause& pause = launch.pause;
  pause.has_paused = static_cast<int*>(memory_.get());
  pause.memory = static_cast<double*>(memory_.get()) + 1;
  int& evaluations = evaluations_.try_emplace({kernel, threads}, 1).first->second;
  device.wait();
  for (;; pause.resumes = true) {
    const Stopwatch stopwatch;
    pause.evaluations = evaluations;
    device.clear(pause.has_paused, sizeof(int));
    start(launch);
    int has_paused = 0;
    device.download(&has_paused, pause.has_paused, sizeof has_paused);
    if (has_paused == 0) return;
    // A later launch of this run may have only a straggler left, and so may show that fewer fit, but not
    // more.
    const double factor = std::min(launch_seconds(device) / stopwatch.seconds(), pause.resumes ? 1.0 : 16.0);
    evaluations = static_cast<int>(std::clamp(factor * evaluations, 1.0, 1e6));
  }
}

}  // namespace mc::detail
