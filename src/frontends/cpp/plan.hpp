// What a Builder has been told: the declarations, their names, and the data that it has placed.
#pragma once

#include <deque>
#include <map>
#include <string>
#include <vector>

#include <manychain/builder.hpp>
#include <manychain/detail/program.hpp>
#include <manychain/detail/storage.hpp>

#include "data/codes.hpp"
#include "data/complete_rows.hpp"
#include "data/shapes.hpp"

namespace mc::detail {

using Kind = Declaration::Kind;

class ModelPlan {
 public:
  struct Named {
    const char* name;
    std::vector<int> element;  ///< its place in the arrays around it, from 0
    std::vector<int> shape;
  };

  ModelPlan(const Data& given, Storage& owner) : data(given), storage(owner) {}

  const Data& data;
  Storage& storage;
  std::vector<Declaration> declarations;
  std::vector<Named> names;  ///< of each declaration
  std::vector<std::string> variables, generated;
  std::vector<Presence> presences;  ///< of each coordinate
  std::vector<Indicator> indicators;
  std::vector<std::string> notices;
  std::map<std::string, Codes> labels;  ///< of the columns of numbers that were taken for codes
  std::vector<int> open_arrays;
  bool has_proposal = false, has_sampler = false, is_trial = false;
  int latency = 0;  ///< calls of Builder::latent that are open
  int coordinates = 0;
  int slots = constant_slot + 1;

  std::vector<UsedColumn> incomplete;  ///< the table's columns that are read and miss values
  CompleteRows complete;               ///< of those, if there are any

  bool has_table() const { return data.is_table_; }
  /// With the kind, the levels and the text of a table's column. The name must exist.
  const Data::Slot& source_of(const std::string& name) const { return *data.find(name); }
  /// Whether a table misses any value, be it read or not.
  bool has_gaps() const;

  /// A copy that lives as long as the run, for a handle to name itself with.
  const char* keep(const std::string& name) { return texts_.emplace_back(name).c_str(); }

  /// `declared` has its kind, order, coordinates and bounds. This places it, and names its variables.
  const Declaration& declare(const std::string& name, std::vector<int> shape, Declaration declared);
  Generated declare_generated(const std::string& name, const std::vector<int>& shape);

 private:
  void require_new(const std::string& name) const;

  std::vector<std::string> generated_names_;
  std::deque<std::string> texts_;
};

/// Runs the constructor on trial plans, until it has read no new column that misses values.
void drop_incomplete_rows(ModelPlan& plan, void (*construct)(Builder&));
/// A table's column, without the rows that are dropped. In a trial, a new incomplete column ends that trial.
std::span<const double> complete_values(ModelPlan& plan, const std::string& name,
                                        std::span<const double> column);

/// The coordinates of a user's starting values, with NaN for the parameters that they leave out.
std::vector<double> unconstrain(const ModelPlan& plan, const Data& start);

/// Where a model's constrained values run out of digits.
std::vector<Description::Edge> edges_of(const ModelPlan& plan);

}  // namespace mc::detail
