// The contents of stan/chain_K.csv.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include <manychain/fit.hpp>

#include "output/pending_file.hpp"

namespace mc::detail {

class StanWriter {
 public:
  explicit StanWriter(const Fit& fit);
  /// `chain` counts from 0.
  void write(std::size_t chain, PendingFile& file) const;

 private:
  const Fit& fit_;
  std::vector<std::size_t> columns_;  ///< places among the variables
  std::string names_;                 ///< of those columns, each after a comma
  std::string renamed_;               ///< comments on the columns that had to take another name
};

}  // namespace mc::detail
