// The probabilities of the models that a run jumped among.
#include <fmt/core.h>

#include <algorithm>

#include <manychain/model_probabilities.hpp>

#include "base/digits.hpp"
#include "base/terminal_text.hpp"
#include "report/html.hpp"
#include "report/sections.hpp"

namespace mc::detail::report {

std::string models_section(const Fit& fit) {
  const std::vector<ModelProbability> models = model_probabilities(fit);
  if (models.empty()) return "";
  const std::size_t listed = std::min(models.size(), most_shown / 2);
  std::vector<std::string> names;
  for (const ModelProbability& model : std::span(models).first(listed)) names.push_back(model.terms);
  names = escaped_apart(names, 2 * name_width);
  std::string rows;
  for (std::size_t index = 0; index < listed; ++index) {
    const ModelProbability& model = models[index];
    rows += fmt::format("<tr><th>{}<td>{}<td>{}\n", names[index], to_scale(model.probability, model.se, 2),
                        to_scale(model.se, model.se, 2));
  }
  return fmt::format("<p>The stored draws are in {}{}.</p>", counted(std::ssize(models), "model"),
                     listed < models.size() ? ". These are the most probable, and models.csv has all" : "") +
         table({"model", "probability", "MCSE"}, rows) +
         "<p class=caption>A parameter is 0 in the models that lack it, so its estimates are averages over "
         "the models.</p>";
}

}  // namespace mc::detail::report
