// The coefficients, the family's parameters, the sds and correlations, and then the effects.
#include "frontends/formula/names.hpp"

#include "frontends/formula/families.hpp"

namespace mc::detail {
namespace {

std::string effect_name(const Grouping& grouping, std::size_t effect) {
  return grouping.has_intercept && effect == 0 ? "Intercept"
                                               : grouping.slopes[effect - (grouping.has_intercept ? 1 : 0)];
}

std::string array_name(const Grouping& grouping, std::size_t effect) {
  return grouping.has_intercept && effect == 0 ? grouping.name
                                               : grouping.name + "_" + effect_name(grouping, effect);
}

}  // namespace

std::string sd_name(const Grouping& grouping, std::size_t effect) {
  return "sd_" + array_name(grouping, effect);
}

Variables::Variables(const Design& design, Family family) {
  const FamilyEntry& entry = entry_of(family);
  const bool is_categorical = entry.response == FamilyEntry::category;
  predictors.resize(is_categorical ? design.categories.size() - 1 : 1);
  const auto add = [&](const Predictor& predictor, const std::string& name, std::string index = "") {
    if (is_categorical)
      index += (index.empty() ? "" : ",") + design.categories[&predictor - predictors.data() + 1];
    names.push_back(index.empty() ? name : name + "[" + index + "]");
  };
  for (Predictor& predictor : predictors) {
    predictor.intercept = names.size();
    for (std::size_t cut = 1; entry.response == FamilyEntry::ordered && cut < design.categories.size(); ++cut)
      add(predictor, "Intercept", std::to_string(cut));
    if (design.has_intercept && entry.response != FamilyEntry::ordered) add(predictor, "Intercept");
    predictor.slopes = names.size();
    for (const std::string& name : std::span(design.names).subspan(design.first_slope()))
      add(predictor, name);
  }
  own = names.size();
  for (const std::string& name : entry.parameter_names()) names.push_back(name);
  for (Predictor& predictor : predictors) {
    for (const Grouping& grouping : design.groupings) {
      predictor.groupings.push_back({names.size(), names.size() + grouping.effects()});
      for (std::size_t k = 0; k < grouping.effects(); ++k) add(predictor, sd_name(grouping, k));
      for (std::size_t i = 1; grouping.is_correlated && i < grouping.effects(); ++i) {
        for (std::size_t j = 0; j < i; ++j)
          add(predictor,
              correlation_name(grouping) + "_" + effect_name(grouping, j) + "_" + effect_name(grouping, i));
      }
    }
    for (const Smooth& smooth : design.smooths) {
      predictor.smooths.push_back({names.size()});
      add(predictor, sd_name(smooth));
    }
  }
  for (Predictor& predictor : predictors) {
    auto block = predictor.groupings.begin();
    for (const Grouping& grouping : design.groupings) {
      (block++)->effects = names.size();
      for (std::size_t k = 0; k < grouping.effects(); ++k) {
        for (const std::string& level : std::span(grouping.levels).first(grouping.fitted_levels))
          add(predictor, array_name(grouping, k), level);
      }
    }
    block = predictor.smooths.begin();
    for (const Smooth& smooth : design.smooths) {
      (block++)->effects = names.size();
      for (std::size_t k = 1; k <= smooth.columns.size(); ++k) add(predictor, smooth.name, std::to_string(k));
    }
  }
}

}  // namespace mc::detail
