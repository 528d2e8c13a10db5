// What a run keeps of its model and its data, for predictions, leave-one-out and the report's checks.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>

#include <manychain/run.hpp>

#include "data/kept.hpp"

namespace mc::detail {

/// What a design learns from the rows that it is fitted to: levels, centres, scales and knots. New rows are
/// coded by the same, so that a coefficient keeps its meaning.
struct Coding {
  std::map<std::string, std::vector<double>> numbers;
  std::map<std::string, std::vector<std::string>> names;
};

struct Inputs {
  std::optional<Kept> data{};
  bool is_whole = false;      ///< of a large table, only some rows are kept
  std::string fingerprint{};  ///< of all the data; empty if it was given later, and taken on trust

  // Of a regression, whose formula, family and priors are in the Run.
  Coding coding{};
  std::vector<double> rows{};  ///< those that are kept, by their number in the table

  // Of a model's file.
  std::string file{}, type{}, hash{};
  std::string text{};      ///< a Stan program's, unless it includes another file
  std::uint64_t seed = 0;  ///< of its transformed data
};

/// An entry of Run::model, or "".
inline std::string model_text(const Run& run, std::string_view key) {
  const auto found = std::ranges::find(run.model, key, &Run::Texts::value_type::first);
  return found == run.model.end() ? "" : found->second;
}

}  // namespace mc::detail
