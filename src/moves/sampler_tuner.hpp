// Tunes the parts of a composed sampler on one rung. With a lone move it has nothing to do.
#pragma once

#include <string>
#include <vector>

#include "moves/part_tuner.hpp"

namespace mc::detail {

class SamplerTuner {
 public:
  explicit SamplerTuner(Pilots& pilots);

  bool is_empty() const { return parts_.empty(); }
  /// From the rung's last advance. `chosen` are the pilots that a metric may be fitted to.
  void learn(Pilots& pilots, std::size_t rung, const std::vector<int>& chosen, double gain);
  void refit();
  /// From here on only step sizes change. Returns the warnings.
  std::vector<std::string> settle(Pilots& pilots, std::size_t rung);
  /// Also sets the rung's own step size, to about how far its parts step.
  void send(Engine& engine, std::size_t rung = 0) const;
  void persist(Archive& archive) {
    for (std::size_t index = 0; index < parts_.size(); ++index) archive(std::to_string(index), parts_[index]);
  }

 private:
  std::vector<PartTuner> parts_;
};

}  // namespace mc::detail
