// The models' probabilities as a file and for people, and how a run names its indicators.
#pragma once

#include <string>
#include <vector>

#include <manychain/model_probabilities.hpp>

namespace mc::detail {

/// In Run::model: a user's indicators, joined by commas.
inline constexpr const char* indicators_key = "jumps";
/// In Run::model: a regression that selects its terms. Each has the variable included[TERM].
inline constexpr const char* selection_key = "terms";
inline constexpr std::string_view inclusion_lead = "included[";

std::string models_csv(const std::vector<ModelProbability>& models);
/// The most probable. It ends with an empty line, and is empty where there are none.
std::string models_text(const std::vector<ModelProbability>& models);

}  // namespace mc::detail
