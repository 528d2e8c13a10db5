// What a move is given: the user's settings, and a struct from each piece of the adapter.
#pragma once

#include <manychain/kernels/core/grid.hpp>
#include <manychain/kernels/core/split.hpp>
#include <manychain/kernels/moves/settings.hpp>

namespace mc::detail {

/// Past this dimension a dense factor costs more than most gradients, and 128 pilots cannot fill it.
inline constexpr int dense_limit = 256;

/// The factor A in x = A z, where z has about unit covariance.
struct Metric {
  bool dense = false;
  int rank = 0;
  Numbers entries{};  ///< laid out as metric.hpp says
};

struct TrajectoryLength {
  float mean_steps = 1;      ///< the time over the step size, before jitter
  bool is_fixed = false;     ///< exactly so many steps, whose size is jittered a little
  bool is_whitened = false;  ///< the metric is fitted, so a step's size is an angle (leapfrog.hpp)
};

struct Halving {
  static constexpr double most_pieces = 1024;  ///< of a step

  float tolerance = 0;  ///< the least energy error at which steps are halved; 0 for never
  int most_legs = 1;    ///< a trajectory has up to so many, and the steps of each are halved together
};

/// A run of links, none of which reads what another writes. The threads of a split chain share it.
struct MapLayer {
  int first = 0, end = 0;
  Gather to_parents{};
};

struct Map {
  int links = 0;
  Numbers rows{};                    ///< laid out as map.hpp says
  const MapLayer* layers = nullptr;  ///< if the model may be split
  int layer_count = 0;
};

/// The distribution that a proposal is built on: a center, with the metric as its shape.
struct ProposalReference {
  Numbers center{};
  Metric inverse{};
  double log_peak = 0;        ///< the log density of the proposal at its peak
  double log_bound = 0;       ///< of the posterior over the proposal
  bool is_settled = false;    ///< until then a random walk stands in for an independence move
  bool is_per_chain = false;  ///< the mode moves with the other blocks, so each chain finds its own
};

struct Ensemble {
  int members = 0;
  Numbers rows{};  ///< one for each member
};

/// Of one part on one rung. Its metric and its reference are those of the part's block.
struct Tuning {
  double step_size = 1;
  Metric metric{};
  TrajectoryLength trajectory{};
  Halving halving{};
  Map map{};
  ProposalReference reference{};
  bool is_climbing = false;  ///< far from the posterior, each chain scales the step size at random
  Move move = Move::automatic;
  MoveSettings settings{};
  Ensemble ensemble{};
};

/// An approximation of the prior to draw from, as prior_draw.hpp reads it.
struct PriorTable {
  const double* entries = nullptr;
  int nodes = 0;
};

}  // namespace mc::detail
