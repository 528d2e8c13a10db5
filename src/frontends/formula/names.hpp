// The variables of a regression: what they are called, and the order in which every sampler reports them.
#pragma once

#include "frontends/formula/design.hpp"

namespace mc::detail {

struct Variables {
  Variables(const Design& design, Family family);

  /// Of a grouping or a smooth. Each is the place of the first.
  struct Block {
    std::size_t sds = 0, correlations = 0;
    std::size_t effects = 0;  ///< all groups' first effect, then their second
  };
  /// There is one for each category but the first, or else just one.
  struct Predictor {
    std::size_t intercept = 0;  ///< or the first cut point
    std::size_t slopes = 0;
    std::vector<Block> groupings{}, smooths{};
  };

  std::vector<std::string> names;
  std::vector<Predictor> predictors;
  std::size_t own = 0;  ///< the family's parameters
};

// The parameters that priors are given to. They are the same for each category.
std::string sd_name(const Grouping& grouping, std::size_t effect);
inline std::string correlation_name(const Grouping& grouping) { return "cor_" + grouping.name; }
inline std::string sd_name(const Smooth& smooth) { return "sd_" + smooth.name; }

}  // namespace mc::detail
