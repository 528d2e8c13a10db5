// What the host knows of a model, whichever front end it came from.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include <manychain/detail/generated.hpp>
#include <manychain/detail/parts.hpp>
#include <manychain/kernels/core/split.hpp>

namespace mc {

struct BatchedLikelihood;
struct Draws;
struct Summary;

namespace detail {

class Storage;
struct Inputs;
struct UpdateCode;
class StagedModel;

/// Gives the log density at each of some unconstrained points.
using LogDensities = std::function<std::vector<double>(const std::vector<std::vector<double>>&)>;

/// Rough counts of the arithmetic in one density and gradient. They choose among ways to run, and no more.
struct Cost {
  static constexpr double of_a_term = 20;

  double operations = 0;

  bool is_known = true;  ///< a scalar function hides its own
};

template <class T>
std::vector<std::byte> target_bytes(const T& view) {
  const auto bytes = std::as_bytes(std::span(&view, 1));
  return {bytes.begin(), bytes.end()};
}

/// A model as the host knows it. A front end makes it, and nothing changes it afterwards.
struct Description {
  using Texts = std::vector<std::pair<std::string, std::string>>;

  Shape shape;
  Cost cost;
  SplitShape split;  ///< on a GPU
  /// Completes the tables of a split, once the kernels are there. Its argument evaluates one split chain.
  std::function<void(const std::function<void()>&)> finish_split;
  /// The same for the tape of a chain on one thread.
  std::function<void(const std::function<void()>&)> finish_tape;
  std::vector<std::byte> target;        ///< the trivially copyable view that the kernels take
  std::vector<std::byte> prior_target;  ///< if not empty, the same prior, in a form that is quicker to sample
  std::vector<std::string> variables;
  /// So many at the end may be infinite, as Stan's transformed parameters may hold a log of 0.
  std::size_t unbounded_variables = 0;
  GeneratedQuantities generated;
  // Each of these may be empty.
  std::vector<bool> is_derived;  ///< by variable: neither `generated` nor a Pointwise reads it
  std::function<Pointwise()> new_pointwise;
  std::function<Inputs()> keep_inputs;
  std::function<Draws(std::uint64_t seed)> draw_prior;  ///< exactly, so that no chains need do it
  /// The variables of a run's files.
  int written_variables() const { return shape.variables + static_cast<int>(generated.names.size()); }
  bool is_compiled = true;  ///< a Stan program may run on its evaluator instead
  /// If set, the density of all chains is evaluated between the launches of the move. The Storage owns it.
  StagedModel* staged = nullptr;
  StagedModel* tiled = nullptr;  ///< the same, but only for a move with a trajectory
  /// If set, a caller's function does most of that. It takes `values` numbers of each chain.
  const BatchedLikelihood* batched = nullptr;
  int values = 0;
  bool takes_offset = false;  ///< its target heeds Heat::likelihood_offset
  bool has_gradient = true;
  bool has_proposal = false;           ///< for Move::model
  std::vector<PartPlan> parts;         ///< of the model's own sampler, if it has one
  const UpdateCode* update = nullptr;  ///< for perfect sampling; the Storage owns it

  struct Levels {
    int lowest = 0, count = 0;  ///< a count of 0 is a continuous coordinate
  };
  std::vector<Levels> levels;  ///< empty where all are continuous
  bool is_discrete(std::size_t coordinate) const { return !levels.empty() && levels[coordinate].count > 0; }

  /// A run of coordinates with one name.
  struct Parameter {
    std::string name;
    int first = 0, count = 1;
    bool is_constrained = false;
  };
  std::vector<Parameter> parameters;
  Parameter parameter_at(int coordinate) const {
    for (const Parameter& parameter : parameters) {
      if (coordinate >= parameter.first && coordinate < parameter.first + parameter.count) return parameter;
    }
    return {"coordinate " + std::to_string(coordinate + 1), coordinate};
  }

  /// A variable that is one coordinate, under the transform that its fixed bounds call for.
  struct Scalar {
    int coordinate = -1;
    double lower = 0, upper = 0;
  };
  std::vector<Scalar> scalars;  ///< by variable, as far as any is one

  /// A periodic parameter, which has two coordinates. A latent one has the variable -1.
  struct Circle {
    int coordinate = 0, variable = 0;
    double lower = 0, period = 0;
  };
  std::vector<Circle> circles;

  /// A way for a coordinate to run out of digits: past `in_single` or `in_double`, a constrained value rounds
  /// onto its bound, or overflows, in single or in double precision.
  struct Edge {
    int coordinate = 0;
    double in_single = 0, in_double = 0;
    const char* parameter = "";
  };
  std::vector<Edge> edges;

  /// Unconstrained starts are center + scale * uniform(-2, 2).
  std::vector<double> start_center, start_scale;
  bool expects_one_mode = false;  ///< so that no start need be left to chance
  /// The user's starts, unconstrained. A NaN is drawn as above.
  std::vector<std::vector<double>> starts;

  /// Says which term is not finite at an unconstrained point. May be empty.
  std::function<std::string(std::span<const double>)> explain;
  /// Throws InputError if a supplied gradient is wrong at an unconstrained point. May be empty.
  std::function<void(std::span<const double>)> check;
  /// Throws InputError if the code of the model's sampler disagrees with its density there. May be empty.
  /// The many evaluations go to the second argument; without it they run on the host, far more slowly.
  std::function<void(std::span<const double>, const LogDensities&)> check_sampler;

  Texts model, priors;
  bool has_normalised_prior = false;  ///< by construction, where a user's may lack a constant
  bool has_stable_names = true;       ///< every release spells its variables alike
  std::vector<std::string> notices;
  /// The notices that only the posterior can give. May be empty.
  std::function<std::vector<std::string>(const Summary&)> review;

  template <class T>
  void set_target(const T& view, const Shape& sizes) {
    target = target_bytes(view);
    shape = sizes;
    start_center.resize(sizes.dimension, 0);
    start_scale.resize(sizes.dimension, 1);
  }
};

}  // namespace detail

}  // namespace mc
