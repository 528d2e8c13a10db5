// Leave-one-out for several runs: as a table for people, and as loo.json.
#pragma once

#include <manychain/loo.hpp>

namespace mc::detail {

struct ComparedRuns {
  std::vector<std::string> names;
  std::vector<Loo> runs;
  std::vector<LooDifference> differences;
};

/// The best comes first.
std::string loo_text(const ComparedRuns& compared);
std::string loo_json(const ComparedRuns& compared);

}  // namespace mc::detail
