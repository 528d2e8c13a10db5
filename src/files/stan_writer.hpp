// The contents of stan/chain_K.csv.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include <manychain/fit.hpp>

#include "base/pending_file.hpp"
#include "files/draw_blocks.hpp"

namespace mc::detail {

class StanWriter {
 public:
  StanWriter(const Fit& fit, const DrawBlocks& all);
  /// What the block has of one of its chains, with the heading before a first draw and the ending after a
  /// last.
  void write(const DrawBlock& block, std::size_t chain, PendingFile& file) const;

 private:
  const Fit& fit_;
  const DrawBlocks& all_;
  std::vector<std::size_t> columns_;  ///< places among the variables
  std::string names_;                 ///< of those columns, each after a comma
  std::string renamed_;               ///< comments on the columns that had to take another name
};

}  // namespace mc::detail
