// What makes a run this one. A resumed run must match it, and so must every rank.
#pragma once

#include <string>
#include <vector>

#include "archive/archive.hpp"
#include "run/bound_model.hpp"

namespace mc::detail {

struct Identity {
  std::vector<std::string> command;
  std::string directory;  ///< where the command was given, from the run's folder
  std::uint64_t seed = 0;
  Backend backend = Backend::automatic;
  std::int64_t chains = 0;  ///< that warm-up reckons with
  int pilots = pilot_count;
  bool is_compiled = true;  ///< as in Description

  /// The data, the model, and each option that was set and that decides the draws.
  Run::Texts facts;
  /// Some points, and the model's densities and variables there. They show a change that no text does.
  std::vector<double> points, witness;
  std::string variables;  ///< a fingerprint of their names

  void persist(Archive& archive);
  /// Fills in the facts and the witness.
  void take(const Program& program, const Options& options, const BoundModel& bound);

  // These throw InputError, naming what differs. `other` is "the checkpoint's" or "rank 0's".
  void require_same_facts(const Program& program, const Options& options, std::string_view other) const;
  void require_same_model(const BoundModel& bound, std::string_view other) const;
};

}  // namespace mc::detail
