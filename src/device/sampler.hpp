// A sampler as it is tuned: each rung's inverse temperature and parts, here and in the back end's memory.
#pragma once

#include <memory>
#include <vector>

#include "archive/archive.hpp"
#include "device/map_layers.hpp"
#include "model/sampler_plan.hpp"

namespace mc::detail {

/// The most rungs that a ladder may have. A pair of them then fits two bytes of a launch.
inline constexpr int most_rungs = 256;

/// The numbers that a part's Tuning points to.
struct Geometry {
  bool dense = false;
  int rank = 0;
  /// The center and the scales, padded to whole warps; each group's metric; and each one's inverse. A move
  /// with a trajectory has no use for the inverse, and may leave it out. Last come the rows of the map's
  /// links, or those of an ensemble.
  std::vector<double> numbers{};
  int links = 0, members = 0;
};

class Sampler {
 public:
  /// It has one rung, and until that is tuned can only evaluate. Both references must outlive it.
  Sampler(Device& device, const SamplerPlan& plan, Precision precision, double inverse_temperature = 1,
          bool tempers_prior = false);
  Sampler(Sampler&&) = default;
  Sampler& operator=(Sampler&&) = default;
  ~Sampler() = default;

  Precision precision() const { return precision_; }
  /// The state is in double, so this may change between launches. Evaluate the chains again afterwards.
  void use(Precision precision) { precision_ = precision; }
  /// Single precision then keeps the log likelihood's digits near this value, if the plan allows it.
  void center_likelihood(double usual);
  /// It then evaluates to the same digits.
  void round_like(const Sampler& other) {
    precision_ = other.precision_;
    likelihood_offset_ = other.likelihood_offset_;
    tempers_prior_ = other.tempers_prior_;
  }
  bool tempers_prior() const { return tempers_prior_; }

  int rung_count() const { return static_cast<int>(rungs_.size()); }
  int coldest() const { return rung_count() - 1; }
  double inverse_temperature(int rung) const { return rungs_[rung].inverse_temperature; }
  /// From the hottest. The parts must then be tuned again.
  void set_ladder(const std::vector<double>& inverse_temperatures, bool tempers_prior);
  /// Drops the other rungs, and ends any climb.
  void keep_coldest();
  /// The same, back at the posterior.
  void untemper();

  const Tuning& tuning(int rung, int part) const { return rungs_[rung].parts[part].tuning; }
  /// It fills in the pointers, and what the plan says. A geometry is sent only when it is a new one.
  void tune(int rung, int part, const Tuning& tuning, std::shared_ptr<const Geometry> geometry);

  /// The geometric mean over the coldest rung's parts.
  double step_size() const;
  /// Roughly, in one iteration of all rungs.
  double expected_evaluations() const;
  /// In one iteration of a trajectory move, on any rung.
  double most_evaluations() const;

  bool has_prior_table() const { return prior_nodes_ > 0; }
  PriorTable prior_table_on_host() const { return {prior_entries_.data(), prior_nodes_}; }
  void set_prior_table(std::vector<double> entries, int nodes);

  /// Sends what has changed, and points the launch to it.
  void bind(Launch& launch);
  void persist(Archive& archive);

 private:
  /// It stays in place until more is asked for.
  struct Memory {
    Buffer buffer;
    std::size_t capacity = 0;
    std::byte* reserve(Device& device, std::size_t bytes);
  };
  struct TunedPart {
    Tuning tuning;
    std::shared_ptr<const Geometry> geometry;
    Memory memory;
    MapLayers layers;
  };
  struct Rung {
    double inverse_temperature = 1;
    std::vector<TunedPart> parts{};
  };

  void persist_part(Archive& archive, int rung, int part);

  Device* device_;
  const SamplerPlan* plan_;
  Precision precision_;
  double likelihood_offset_ = 0;
  bool tempers_prior_ = false, has_changed_ = true;
  std::vector<Rung> rungs_;
  std::vector<double> prior_entries_;
  int prior_nodes_ = 0;
  Memory table_, prior_memory_;
};

}  // namespace mc::detail
