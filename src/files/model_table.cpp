// Counts the stored draws of each model. The errors come from superchains, which are independent, or from
// stretches of a few long chains.
#include "files/model_table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "base/terminal_text.hpp"
#include "files/csv.hpp"

namespace mc {
namespace detail {
namespace {

/// The variables that tell a run's models apart.
struct ModelKey {
  std::vector<std::size_t> variables;
  bool are_terms = false;

  explicit ModelKey(const Fit& fit) {
    const std::vector<std::string>& names = fit.draws().variables;
    for (const auto& [key, text] : fit.run().model) {
      are_terms = are_terms || key == selection_key;
      for (std::size_t index = 0; index < names.size(); ++index) {
        const bool is_named = key == indicators_key &&
                              (", " + text + ", ").find(", " + names[index] + ", ") != std::string::npos;
        if (is_named || (key == selection_key && names[index].starts_with(inclusion_lead)))
          variables.push_back(index);
      }
    }
  }

  std::string label(const Draws& draws, const std::vector<double>& values) const {
    std::string text;
    for (std::size_t k = 0; k < variables.size(); ++k) {
      if (are_terms && values[k] == 0) continue;
      const std::string& name = draws.variables[variables[k]];
      if (!text.empty()) text += " + ";
      text += are_terms ? name.substr(inclusion_lead.size(), name.size() - inclusion_lead.size() - 1)
                        : fmt::format("{} = {}", name, values[k]);
    }
    return text.empty() ? "1" : text;
  }
};

/// Sums over the batches, of a model's count c in a batch of n draws.
struct Tally {
  double count = 0, squares = 0, products = 0;  ///< c, c^2 and c n
};

}  // namespace

std::string models_csv(const std::vector<ModelProbability>& models) {
  std::string text = "terms,probability,se\n";
  for (const ModelProbability& model : models) {
    text += fmt::format("{},{},{}\n", csv_text(model.terms), model.probability,
                        std::isnan(model.se) ? "NA" : fmt::format("{}", model.se));
  }
  return text;
}

std::string models_text(const std::vector<ModelProbability>& models) {
  constexpr std::size_t most_lines = 10;
  if (models.empty()) return "";
  std::string text = "probability       se  model\n";
  double rest = 0;
  for (std::size_t index = 0; index < models.size(); ++index) {
    const ModelProbability& model = models[index];
    if (index >= most_lines) {
      rest += model.probability;
      continue;
    }
    const std::string error = std::isnan(model.se) ? "NA" : fmt::format("{:.5f}", model.se);
    text +=
        wrapped(fmt::format("{:11.5f}  {:>7}  ", model.probability, error), printable(model.terms)) + '\n';
  }
  if (rest > 0) {
    text += fmt::format("{:11.5f}{:11}{}, in models.csv\n", rest, "",
                        counted(std::ssize(models) - most_lines, "other model"));
  }
  return text + '\n';
}

}  // namespace detail

std::vector<ModelProbability> model_probabilities(const Fit& fit) {
  constexpr std::size_t fewest_batches = 32;
  const Draws& draws = fit.draws();
  const detail::ModelKey key(fit);
  if (key.variables.empty() || draws.values.empty()) return {};
  const std::size_t groups = std::clamp<std::size_t>(fit.run().superchains, 1, draws.chains);
  const std::size_t stretches = std::min((fewest_batches + groups - 1) / groups, draws.draws);

  std::map<std::vector<double>, detail::Tally> tallies;
  std::vector<double> values(key.variables.size());
  double squared_sizes = 0;
  for (std::size_t batch = 0; batch < groups * stretches; ++batch) {
    std::map<std::vector<double>, double> counts;
    double size = 0;
    const std::size_t stretch = batch / groups;
    for (std::size_t chain = batch % groups; chain < draws.chains; chain += groups) {
      for (std::size_t draw = draws.draws * stretch / stretches;
           draw < draws.draws * (stretch + 1) / stretches; ++draw, ++size) {
        for (std::size_t k = 0; k < values.size(); ++k)
          values[k] = draws[key.variables[k]].chain(chain)[draw];
        ++counts[values];
      }
    }
    squared_sizes += size * size;
    for (const auto& [model, count] : counts) {
      detail::Tally& tally = tallies[model];
      tally.count += count;
      tally.squares += count * count;
      tally.products += count * size;
    }
  }

  const auto total = static_cast<double>(draws.chains * draws.draws);
  const auto batches = static_cast<double>(groups * stretches);
  std::vector<ModelProbability> models;
  for (const auto& [model, tally] : tallies) {
    const double p = tally.count / total;
    const double spread = std::max(tally.squares - 2 * p * tally.products + p * p * squared_sizes, 0.0);
    models.push_back(
        {key.label(draws, model), p,
         batches > 1 ? std::sqrt(spread * batches / (batches - 1)) / total : Estimate::undefined});
  }
  std::ranges::stable_sort(models, std::greater(), &ModelProbability::probability);
  return models;
}

}  // namespace mc
