// Fills a Coding from the rows that are fitted, and reads it back for new ones.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "base/messages.hpp"
#include "base/words.hpp"
#include "data/inputs.hpp"

namespace mc::detail {

class Coder {
 public:
  /// One that learns.
  Coder() = default;
  explicit Coder(Coding fitted) : coding(std::move(fitted)), learns(false) {}

  Coding coding;
  bool learns = true;

  /// What was learned under `key`, which `learn` gives the first time. There are at least `fewest`.
  template <class Learn>
  const std::vector<double>& numbers(const std::string& key, std::size_t fewest, const Learn& learn) {
    return recall(coding.numbers, key, fewest, learn);
  }
  template <class Learn>
  const std::vector<std::string>& names(const std::string& key, std::size_t fewest, const Learn& learn) {
    return recall(coding.names, key, fewest, learn);
  }

 private:
  template <class Map, class Learn>
  const typename Map::mapped_type& recall(Map& map, const std::string& key, std::size_t fewest,
                                          const Learn& learn) {
    if (learns && !map.contains(key)) map[key] = learn();
    const auto found = map.find(key);
    if (found == map.end() || found->second.size() < fewest)
      refuse("The run does not keep {}, which its formula needs. Copy its folder again, or repeat the run.",
             in_quotes(key));
    return found->second;
  }
};

}  // namespace mc::detail
