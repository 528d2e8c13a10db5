// Each quantity is summarised as soon as its draws are made, so time is linear in the rows.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <mutex>
#include <numeric>

#include <manychain/kernels/random/random.hpp>

#include "analysis/subject.hpp"
#include "base/terminal_text.hpp"
#include "diagnostics/interval.hpp"
#include "files/csv.hpp"
#include "files/folder.hpp"
#include "frontends/formula/keep.hpp"
#include "options/table.hpp"
#include "predictive/observed.hpp"

namespace mc {
namespace detail {
namespace {

class Predictor {
 public:
  Predictor(const Fit& fit, std::size_t rows, const PredictOptions& options)
      : draws(ChosenDraws::spread(fit.draws(), draws_wanted(options.draws, rows > 20'000 ? 1000 : 4000))),
        seed(options.seed.value_or(fit.run().seed)),
        threads_(threads_wanted(options.threads)),
        batches_(std::min<std::size_t>(draws.chains,
                                       fit.run().superchains > 1 ? fit.run().superchains : draws.chains)) {
    check_ranges({.interval = options.interval});
    result.summary.interval = options.interval;
    if (!fit.converged())
      add_to(result.notices, "The run failed its verdict, so these are not to be trusted: {}",
             fit.run().warnings.front());
  }

  ChosenDraws draws;
  std::uint64_t seed;
  Prediction result;

  /// A quantity that no source gives is left undefined.
  void name(std::vector<std::string> names) {
    constexpr std::size_t most_kept = 10'000'000;
    if (names.size() * draws.size() <= most_kept) {
      result.draws = {names, draws.chains, draws.size() / draws.chains,
                      std::vector(names.size() * draws.size(), Estimate::undefined)};
    } else {
      add_to(result.notices,
             "The draws would be {} numbers, so only their summary is given. Use fewer rows or --draws to "
             "have them.",
             grouped(static_cast<std::int64_t>(names.size() * draws.size())));
    }
    result.summary.rows.reserve(names.size());
    for (std::string& name : names) result.summary.rows.push_back({std::move(name)});
  }

  void take(const RowSource& source, const std::function<std::size_t(std::size_t)>& place_of) {
    source.for_each_row(threads_, [&](std::size_t row, std::span<double> values) {
      const std::size_t place = place_of(row);
      if (!result.draws.values.empty())
        std::ranges::copy(values, &result.draws.values[place * values.size()]);
      summarise(values, result.summary.rows[place]);
    });
  }

 private:
  /// The error is from the spread among superchains.
  void summarise(std::span<double> values, Estimate& row) const {
    const auto count = static_cast<double>(values.size());
    const std::size_t length = values.size() / draws.chains;
    if (std::ranges::any_of(values, [](double value) { return std::isnan(value); })) return;
    row.mean = std::reduce(values.begin(), values.end()) / count;
    std::vector<double> sums(batches_);
    double squares = 0;
    for (std::size_t chain = 0; chain < draws.chains; ++chain) {
      double sum = 0;
      for (const double value : values.subspan(chain * length, length)) {
        sum += value - row.mean;
        squares += (value - row.mean) * (value - row.mean);
      }
      sums[chain % batches_] += sum;
    }
    row.sd = std::sqrt(squares / (count - 1));
    const auto batches = static_cast<double>(batches_);
    row.mcse_mean =
        std::sqrt(std::inner_product(sums.begin(), sums.end(), sums.begin(), 0.0) * batches / (batches - 1)) /
        count;
    row.ess_mean = std::pow(row.sd / row.mcse_mean, 2);
    fill_quantiles(values, result.summary.interval, row);
  }

  int threads_;
  std::size_t batches_;
};

/// `table_rows` is the count of all, of which the design may lack some.
Prediction predict_rows(const Fit& fit, Design design, Family family, std::size_t table_rows,
                        const PredictOptions& options, std::vector<std::string> notices) {
  Predictor predictor(fit, design.rows, options);
  const RegressionRows rows(std::move(design), family, predictor.draws, predictor.seed);
  const std::vector<std::string>& categories = rows.design.categories;
  notices.insert(notices.end(), rows.design.notices.begin(), rows.design.notices.end());
  if (!categories.empty())
    add_to(notices, "predicted[i] counts the categories from 1: {}.", fmt::join(categories, ", "));
  predictor.result.notices.insert(predictor.result.notices.end(), notices.begin(), notices.end());
  const std::size_t per_row = rows.expected_per_row();
  std::vector<std::string> names;
  for (std::size_t index = 0; index < table_rows * per_row; ++index)
    names.push_back(fmt::format("expected[{}{}]", index / per_row + 1,
                                categories.empty() ? "" : "," + categories[index % per_row]));
  for (std::size_t row = 1; row <= table_rows; ++row) names.push_back(fmt::format("predicted[{}]", row));
  predictor.name(std::move(names));
  const std::vector<std::size_t>& places = rows.design.table_rows;
  predictor.take(rows.source(RegressionRows::Want::expected),
                 [&](std::size_t index) { return places[index / per_row] * per_row + index % per_row; });
  predictor.take(rows.source(RegressionRows::Want::predicted),
                 [&](std::size_t row) { return table_rows * per_row + places[row]; });
  return std::move(predictor.result);
}

}  // namespace

Prediction predict_by(const Describe& describe, const Fit& fit, const Data& data,
                      const PredictOptions& options) {
  std::vector<std::string> notices;
  const bool has_kept = fit.inputs() != nullptr && fit.inputs()->data;
  const HostedModel model(describe, has_kept ? fit.inputs()->data->recoded(data) : data, fit.draws(),
                          notices);
  const GeneratedQuantities& generated = model.description.generated;
  if (generated.names.empty())
    refuse(
        "the model has no generated quantities, so there is nothing to predict. Add them, and name the file "
        "with --model-file.");
  Predictor predictor(fit, generated.names.size(), options);
  predictor.name(generated.names);
  std::mutex mutex;
  std::map<std::size_t, std::string> failures;
  const auto new_reader = [&]() -> RowSource::Reader {
    return [&, generate = generated.new_generator()](std::size_t draw, std::span<double> values) {
      std::ranges::fill(values, Estimate::undefined);
      Random random(Stream<double>(predictor.seed ^ 0x1D8E4E27C47D124F, 0, static_cast<std::int64_t>(draw)));
      std::string cause = generate(variables_of(predictor.draws, draw, model.places), random, values);
      const std::lock_guard lock(mutex);
      if (!cause.empty()) failures[draw] = std::move(cause);
    };
  };
  predictor.take({generated.names.size(), predictor.draws.size(), new_reader, true}, std::identity());
  if (failures.size() == predictor.draws.size())
    refuse("the generated quantities fail at every draw: {}", failures.begin()->second);
  if (!failures.empty())
    add_to(notices, "The generated quantities are NaN for {} of {} draws. The first cause: {}",
           failures.size(), predictor.draws.size(), failures.begin()->second);
  predictor.result.notices.insert(predictor.result.notices.end(), notices.begin(), notices.end());
  return std::move(predictor.result);
}

}  // namespace detail

Prediction predict(const Fit& fit, const PredictOptions& options) {
  using namespace detail;
  std::vector<std::string> notices;
  const std::optional<Regression> regression = regression_of(fit.run());
  if (!regression) {
    Prediction prediction = predict(fit, fitted_data(fit, notices), options);
    prediction.notices.insert(prediction.notices.end(), notices.begin(), notices.end());
    return prediction;
  }
  const Inputs& inputs = inputs_of(fit, true, notices);
  Design design = design_of_kept(inputs.data.value(), *regression, inputs.coding, RowsHave::no_response);
  for (std::size_t& row : design.table_rows) row = static_cast<std::size_t>(inputs.rows[row]) - 1;
  const std::size_t rows = design.table_rows.back() + 1;
  return predict_rows(fit, std::move(design), regression->family, rows, options, notices);
}

Prediction predict(const Fit& fit, const Table& rows, const PredictOptions& options) {
  using namespace detail;
  std::vector<std::string> notices;
  const std::optional<Regression> regression = regression_of(fit.run());
  if (!regression) refuse("this run is no regression, so its new data is an mc::Data.");
  Design design =
      rebuild_design(rows, *regression, inputs_of(fit, false, notices).coding, RowsHave::no_response);
  return predict_rows(fit, std::move(design), regression->family, rows.rows(), options, notices);
}

Prediction predict(const Fit& fit, const Data& data, const PredictOptions& options) {
  if (detail::regression_of(fit.run())) refuse("this run is a regression, so its new rows are an mc::Table.");
  std::vector<std::string> notices;
  Prediction prediction =
      predict_by(detail::ModelFile(fit, options.model_file, false, notices).describe, fit, data, options);
  prediction.notices.insert(prediction.notices.end(), notices.begin(), notices.end());
  return prediction;
}

void Prediction::write(const std::filesystem::path& folder, bool force) const {
  using namespace detail;
  check_side_output(folder, {summary_file, draws_file}, force);
  create_folder(folder);
  PendingFile table(folder / summary_file);
  write_summary_csv(summary, table);
  if (!draws.values.empty()) {
    Run run;
    run.threads = threads_wanted({});
    const Fit all(run, {}, draws);
    PendingFile file(folder / draws_file);
    write_draws_csv(all, blocks_of(all), file);
    file.publish();
  } else {
    std::error_code absent;
    std::filesystem::remove(folder / draws_file, absent);
  }
  table.publish();
}

}  // namespace mc
