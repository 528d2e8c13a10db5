// Watches one evaluation of a model on the host: it sizes the workspace, finds misuse, and notes the
// first term that is not finite.
#pragma once

#include <deque>
#include <functional>
#include <span>
#include <string>
#include <vector>

#include <manychain/kernels/core/grid.hpp>
#include <manychain/kernels/core/split.hpp>

namespace mc::detail {

/// A line of the user's model.
struct Place {
  const char* file;
  int line;
};

/// A row of data that multiplies some parameters.
struct RowUse {
  const double* on_host;
  Numbers on_device;
  int width, following, slot;
};

class Inspector {
 public:
  explicit Inspector(int variables) : reported(variables) {}

  int peak_slots = 0, peak_edges = 0, peak_locals = 0, peak_arguments = 0;
  int peak_row_edges = 0, lasting_edges = 0;  ///< inside of rows, and outside
  bool has_gradient = true, has_supplied_gradient = false;
  bool checks_gradients = false;
  std::vector<bool> reported;
  std::string first_trouble;
  std::vector<double>* likelihood_terms = nullptr;  ///< gets each one

  bool has_row_products = false;
  std::function<void(const RowUse&)> on_row_product;  ///< may be empty
  double operations = 0;                              ///< as in Cost

  // To follow one share of the rows.
  RowShare share;
  bool has_runs = false;             ///< it is a chunk of the tiles, and not a thread
  bool shares_sums = false;          ///< their values are then only its part
  bool has_values = false;           ///< of the slots, so that the transforms are left out
  std::vector<int>* uses = nullptr;  ///< gets each slot that a derivative goes to
  double outside_rows = 0;           ///< the sum of the terms that every thread evaluates

  /// The locals that the model needs, with room for its row products.
  int locals() const;

  void begin_rows(int edges) { first_row_edge_ = open_loops_++ == 0 ? edges : first_row_edge_; }
  void end_rows() { --open_loops_; }
  void note_row_product(const RowUse& use);
  /// Slots are never reused here, so that use of one from a finished row can be seen.
  void note_use(int slots, int edges, int locals);
  void forget(int first_slot, int last_slot, int locals);
  /// Throws InputError if the slot is of a finished row.
  void note_derivative(int slot);

  double* allocate(int count);
  /// For one call of a scalar function.
  double* allocate_arguments(int count);

  void note_term(const char* kind, Place place, double value);
  /// With `checks_gradients`, throws InputError if the gradient differs from finite differences.
  void note_supplied_gradient(const std::function<double(const double*, double*)>& function,
                              std::span<const double> point);

 private:
  struct Count {
    Place place;
    long times;
  };
  int forgotten_ = 0, allocated_ = 0;
  int open_loops_ = 0, first_row_edge_ = 0;
  std::vector<bool> is_forgotten_;
  std::deque<std::vector<double>> blocks_;
  std::vector<double> arguments_;
  std::vector<Count> counts_;
};

}  // namespace mc::detail
