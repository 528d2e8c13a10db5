// The adapters of one rung: one for each part of the sampler.
#pragma once

#include <string>
#include <vector>

#include "adapt/adapter.hpp"

namespace mc::detail {

class RungAdapter {
 public:
  RungAdapter(Pilots& pilots, double rung_inverse_temperature, Coupling coupling);

  double inverse_temperature;
  std::vector<Adapter> parts;

  /// Of all coordinates, by which pilots and scouts are judged.
  const Preconditioner& metric() const { return has_own_metric() ? metric_ : parts.front().metric(); }
  /// About how far its parts step.
  double reach() const;

  // As in Adapter, for each part.
  void learn(Pilots& pilots, int rung, const Stage& stage);
  void refit(const Stage& stage);
  std::vector<std::string> settle(Pilots& pilots, int rung);
  void send(Sampler& sampler, int rung, const Stage& stage = {});
  void persist(Archive& archive);

 private:
  bool has_own_metric() const { return !parts.front().spans_posterior(); }

  Coupling coupling_;
  // Where no part has a metric of the whole posterior.
  Preconditioner metric_;
  Cloud cloud_;
};

}  // namespace mc::detail
