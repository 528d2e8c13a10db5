// Tunes the step size and the metric of one rung.
//
// The metric is fitted to what each pilot's own moves changed, never to where the pilots stand. So
// it has the shape of the modes, not of the distances between them.
#pragma once

#include <cstddef>

#include "moves/sampler_tuner.hpp"

namespace mc::detail {

class RungTuner {
 public:
  RungTuner(Pilots& pilots, double rung_power);

  double power;
  Preconditioner metric;
  double step_size;
  SamplerTuner parts;  ///< where the sampler has any, they take the place of the metric and the step size

  /// Notes the pilots of the rung as they stand before their moves, and learns from them after.
  void before_moves(Pilots& pilots, std::size_t rung);
  void after_moves(Pilots& pilots, std::size_t rung, double gain);
  /// Fits the metric to the moves since the last fit.
  void refit(const Engine& engine);

  /// Takes another rung's metric, with a step of about the same length in it.
  void adopt_metric(const RungTuner& other);
  /// With `mean_steps` given, the trajectory has that many steps, whatever time they make.
  void send(Engine& engine, std::size_t rung, bool climbing, bool is_simulated = false,
            float mean_steps = 0) const;
  void send_metric(Engine& engine, std::size_t rung) const { metric.send(engine, rung); }
  void persist(Archive& archive) {
    archive("power", power), archive("metric", metric), archive("step_size", step_size),
        archive("parts", parts);
    archive("changes", changes_), archive("is_fitted", is_fitted_), archive("shares_metric", shares_metric_);
  }

 private:
  Matrix positions_, gradients_;
  Cloud changes_;
  bool is_fitted_ = false, shares_metric_ = false;
};

}  // namespace mc::detail
