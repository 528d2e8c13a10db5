// Nothing here may fail a run that has ended: what cannot be found is left out.
#include "predictive/observed.hpp"

#include <numeric>

#include "frontends/formula/formula.hpp"
#include "frontends/formula/keep.hpp"

namespace mc::detail {
namespace {

using ChooseDraws = std::function<ChosenDraws(std::size_t)>;

template <class T>
void keep_evenly(std::vector<T>& values, std::size_t most) {
  if (values.size() <= most) return;
  for (std::size_t k = 0; k < most; ++k) values[k] = values[k * values.size() / most];
  values.resize(most);
}

Observed of_regression(const Fit& fit, const Regression& regression, const ChooseDraws& choose,
                       std::size_t most_rows) {
  const Inputs& inputs = *fit.inputs();
  Kept kept = inputs.data.value();
  for (Kept::Item& item : kept.items) keep_evenly(item.values, most_rows);
  Design design = design_of_kept(kept, regression, inputs.coding, RowsHave::response);
  Coder coder(inputs.coding);
  Observed observed{parse_formula(regression.formula, *design.table, coder, true).response.front().label,
                    design.response};
  std::erase(observed.name, '`');
  for (double& value : observed.values) value += design.categories.empty() ? 0 : 1;
  const ChosenDraws draws = choose(design.rows);
  observed.regression =
      std::make_shared<RegressionRows>(std::move(design), regression.family, draws, fit.run().seed);
  observed.log_likelihoods = observed.regression->source(RegressionRows::Want::log_likelihood);
  observed.replicates = observed.regression->source(RegressionRows::Want::predicted);
  return observed;
}

Observed of_model(const Fit& fit, const ChooseDraws& choose, const std::function<Pointwise()>& new_pointwise,
                  std::size_t most_rows) {
  const Draws& draws = fit.draws();
  const std::vector<Kept::Item> none;
  const std::vector<Kept::Item>& items =
      fit.inputs() != nullptr && fit.inputs()->data ? fit.inputs()->data->items : none;
  Observed observed;
  std::vector<std::size_t> replicated;
  for (const Kept::Item& item : items) {
    for (const char* ending : {"_rep", "rep", "_pred"}) {
      if (!replicated.empty() || item.values.size() < 2) continue;
      replicated = elements_of(draws, item.name + ending);
      if (replicated.size() != item.values.size()) replicated.clear();
      if (!replicated.empty()) observed = {item.name, item.values};
    }
  }
  std::vector<std::size_t> stored = elements_of(draws, "log_lik");
  std::vector<std::size_t> places(draws.variables.size());
  std::iota(places.begin(), places.end(), 0);
  std::size_t rows = stored.size();
  try {
    if (rows == 0 && new_pointwise)
      rows = likelihood_rows(ChosenDraws::spread(draws, 1), places, new_pointwise).rows;
  } catch (const InputError&) {
    rows = 0;
  }
  const auto y = std::ranges::find(items, "y", &Kept::Item::name);
  if (replicated.empty() && y != items.end() && y->values.size() == rows) observed = {y->name, y->values};
  if (rows < 2 && replicated.empty()) return observed;
  keep_evenly(observed.values, most_rows);
  keep_evenly(replicated, most_rows);
  keep_evenly(stored, most_rows);
  const ChosenDraws chosen = choose(std::min(std::max(rows, replicated.size()), most_rows));
  if (!replicated.empty()) observed.replicates = stored_rows(chosen, replicated);
  if (rows > 1)
    observed.log_likelihoods =
        stored.empty() ? likelihood_rows(chosen, places, new_pointwise) : stored_rows(chosen, stored);
  return observed;
}

}  // namespace

Design design_of_kept(const Kept& rows, const Regression& regression, const Coding& coding, RowsHave have) {
  const auto table = std::make_shared<const Table>(rows.table());
  Design design = rebuild_design(*table, regression, coding, have);
  design.table = table;
  return design;
}

Observed observed_in(const Fit& fit, const ChooseDraws& choose,
                     const std::function<Pointwise()>& new_pointwise, std::size_t most_rows) {
  try {
    const std::optional<Regression> regression = regression_of(fit.run());
    if (!regression) return of_model(fit, choose, new_pointwise, most_rows);
    return fit.inputs() != nullptr && fit.inputs()->data ? of_regression(fit, *regression, choose, most_rows)
                                                         : Observed();
  } catch (const InputError&) {
    return {};
  }
}

}  // namespace mc::detail
