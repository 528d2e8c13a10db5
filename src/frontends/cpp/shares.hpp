// Inspects what each of several threads or blocks would do, if they shared the rows of a user's model.
#pragma once

#include "frontends/cpp/sampler.hpp"

namespace mc::detail {

/// Its functions throw InputError where a row needs an index that another row works out.
class Shares {
 public:
  explicit Shares(const HostModel& model, bool has_runs = false)
      : model_(model),
        has_runs_(has_runs),
        position_(model.plan.coordinates),
        values_(model.plan.slots),
        variables_(model.plan.variables.size()) {}

  /// Without the transforms.
  void inspect(RowShare share, Inspector& inspector);
  /// A loop may carry plain numbers from row to row, such as a place in a ragged array, or leave values
  /// behind. It cannot be shared.
  bool add_up(int count);

 private:
  double evaluate(Inspector& inspector);

  const HostModel& model_;
  bool has_runs_;
  Point position_, values_, variables_;
  bool has_values_ = false;
};

}  // namespace mc::detail
