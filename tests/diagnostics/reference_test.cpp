// The diagnostics against the values of R's posterior and coda, in data/.
#include <gmock/gmock.h>

#include <fstream>
#include <manychain/diagnostics.hpp>
#include <map>
#include <sstream>
#include <string>

#include "diagnostics/samples.hpp"
#include "diagnostics/stored.hpp"
#include "support/reference_data.hpp"

namespace mc::test {
namespace {

std::vector<std::string> fields_of(const std::string& line, char separator) {
  std::vector<std::string> fields;
  std::istringstream stream(line);
  for (std::string field; std::getline(stream, field, separator);) fields.push_back(field);
  return fields;
}

/// A line of a CSV file: its first field as text, and the others as numbers by column.
struct Row {
  std::string name;
  std::map<std::string, double> numbers;

  double operator[](const std::string& column) const { return numbers.at(column); }
};

class EqualsR : public testing::TestWithParam<const char*> {
 protected:
  void SetUp() override {
    const std::vector<Row> rows = read("draws");
    chains_ = std::stoul(rows.back().name);
    for (const Row& row : rows) {
      for (const auto& [column, value] : row.numbers) columns_[column].push_back(value);
      if (row.numbers.contains("big")) columns_["big_centred"].push_back(row["big"] - 1e8);
    }
  }

  static std::vector<Row> read(const std::string& kind) {
    const auto path = source_file("tests/diagnostics/data") / (kind + "_" + GetParam() + ".csv");
    std::ifstream file(path);
    std::string line;
    std::getline(file, line);
    const std::vector<std::string> header = fields_of(line, ',');
    std::vector<Row> rows;
    while (std::getline(file, line)) {
      const std::vector<std::string> fields = fields_of(line, ',');
      Row& row = rows.emplace_back(Row{fields.at(0), {}});
      for (std::size_t i = 1; i < header.size(); ++i) {
        row.numbers[header[i]] = fields.at(i) == "NA" ? Estimate::undefined : std::stod(fields[i]);
      }
    }
    if (rows.empty()) throw std::runtime_error("no rows in " + path.string());
    return rows;
  }

  static auto as_in(const Row& row, const std::string& column) {
    return close_to(row[column], row.name == "big" ? 1e-5 : 1e-9);
  }

  Series variable(const std::string& name) const { return {columns_.at(name), chains_}; }

 private:
  std::map<std::string, std::vector<double>> columns_;
  std::size_t chains_ = 0;
};

TEST_P(EqualsR, Posterior) {
  for (const Row& row : read("posterior")) {
    const Series series = variable(row.name);
    Estimate stored;
    detail::fill_from_stored(series, stored);
    const Estimate whole = detail::estimate_from_stored(series);
    const std::vector<std::pair<const char*, double>> results{{"mean", whole.mean},
                                                              {"sd", whole.sd},
                                                              {"q05", whole.q5},
                                                              {"rhat", whole.rhat},
                                                              {"rhat_basic_unsplit", whole.rhat_classical},
                                                              {"ess_bulk", whole.ess_bulk},
                                                              {"ess_tail", whole.ess_tail},
                                                              {"ess_basic", whole.ess_mean},
                                                              {"mcse_mean", whole.mcse_mean},
                                                              {"mcse_sd", whole.mcse_sd},
                                                              {"q05", quantile(series, 0.05)},
                                                              {"q05", stored.q5},
                                                              {"rhat", rhat(series)},
                                                              {"rhat", stored.rhat},
                                                              {"rhat_basic_split", rhat_split(series)},
                                                              {"rhat_basic_unsplit", rhat_classical(series)},
                                                              {"ess_bulk", ess_bulk(series)},
                                                              {"ess_bulk", stored.ess_bulk},
                                                              {"ess_tail", ess_tail(series)},
                                                              {"ess_tail", stored.ess_tail},
                                                              {"ess_basic", ess_mean(series)},
                                                              {"mcse_mean", mcse_mean(series)},
                                                              {"mcse_sd", mcse_sd(series)},
                                                              {"mcse_q05", mcse_quantile(series, 0.05)}};
    for (const auto& [column, result] : results) {
      EXPECT_THAT(result, as_in(row, column)) << column << " of " << row.name;
    }
    if (row.name == "constant") continue;
    const double size = series.chains * (series.draws() - series.draws() % 2), cap = size * std::log10(size);
    EXPECT_EQ(whole.ess_bulk > cap - 1e-6, row["ess_bulk_capped"] == 1) << row.name;
    EXPECT_EQ(whole.ess_mean > cap - 1e-6, row["ess_basic_capped"] == 1) << row.name;
  }
}

TEST_P(EqualsR, GelmanRubin) {
  for (const Row& row : read("coda")) {
    if (row.name == "big") continue;
    // Where coda loses the answer for `big`, ours is the one that it gives after centring.
    const GelmanRubin result = gelman_rubin(variable(row.name == "big_centred" ? "big" : row.name));
    EXPECT_THAT(result.psrf, as_in(row, "gelman_point")) << row.name;
    EXPECT_THAT(result.psrf_upper, as_in(row, "gelman_upper")) << row.name;
  }
}

TEST_P(EqualsR, BatchMeans) {
  for (const Row& row : read("coda")) {
    const BatchMeans result = batch_means(variable(row.name), static_cast<std::size_t>(row["batch_size"]));
    EXPECT_THAT(result.mcse, as_in(row, "batch_se")) << row.name;
  }
}

TEST_P(EqualsR, MultivariatePsrf) {
  for (const Row& row : read("mpsrf")) {
    std::vector<Series> variables;
    for (const std::string& name : fields_of(row.name, ' ')) variables.push_back(variable(name));
    const MultivariatePsrf result = multivariate_psrf(variables);
    EXPECT_THAT(result.psrf, as_in(row, "mpsrf_chain_factor")) << row.name;
    EXPECT_THAT(result.largest_eigenvalue, as_in(row, "lambda_max")) << row.name;
    const double draws = variables[0].draws(), factor = 1 + 1.0 / variables.size();
    EXPECT_THAT(std::sqrt((draws - 1) / draws + factor * result.largest_eigenvalue), as_in(row, "mpsrf"));
  }
}

TEST_P(EqualsR, SpectralEss) {
  for (const Row& row : read("coda")) {
    EXPECT_THAT(ess_spectral(variable(row.name)), as_in(row, "effective_size")) << row.name;
  }
}

TEST_P(EqualsR, EachChainsSpectrumAndGeweke) {
  for (const Row& row : read("coda_per_chain")) {
    SCOPED_TRACE(testing::Message() << row.name << ", chain " << row["chain"]);
    const auto chain = variable(row.name).chain(static_cast<std::size_t>(row["chain"]) - 1);
    const Spectrum spectrum = spectrum_at_zero(chain);
    EXPECT_THAT(spectrum.density, as_in(row, "spectrum0"));
    EXPECT_EQ(spectrum.order, row["ar_order"]);
    EXPECT_THAT(ess_spectral({chain}), as_in(row, "effective_size"));
    EXPECT_THAT(geweke(chain), row.name == "big" ? testing::NanSensitiveDoubleNear(row["geweke_z"], 1e-4)
                                                 : as_in(row, "geweke_z"));
  }
}

TEST_P(EqualsR, AndTheStatusNamesEachPlantedFault) {
  const auto status = [&](const char* name) { return detail::estimate_from_stored(variable(name)).status; };
  EXPECT_EQ(status("iid"), "ok");
  EXPECT_EQ(status("constant"), "constant");
  EXPECT_EQ(status("shifted"), "chains disagree");
  EXPECT_EQ(status("scaled"), "chains disagree");
  EXPECT_EQ(status("trend"), "drifting");
}

class OneChainEqualsR : public EqualsR {};

TEST_P(OneChainEqualsR, RafteryLewis) {
  for (const Row& row : read("raftery")) {
    SCOPED_TRACE(testing::Message() << row.name << ", q = " << row["q"]);
    const RafteryLewis result =
        raftery_lewis(variable(row.name), {row["q"], row["r"], row["s"], row["converge_eps"]});
    EXPECT_EQ(result.burn_in, row["M"]);
    EXPECT_EQ(result.total, row["N"]);
    EXPECT_EQ(result.minimum, row["Nmin"]);
    EXPECT_THAT(result.dependence, close_to(row["I"], 5e-3));
  }
}

INSTANTIATE_TEST_SUITE_P(Diagnostics, OneChainEqualsR, testing::Values("1x5000"),
                         [](const auto& shape) { return std::string(shape.param); });

INSTANTIATE_TEST_SUITE_P(Diagnostics, EqualsR, testing::Values("4x501", "64x40"),
                         [](const auto& shape) { return std::string(shape.param); });

}  // namespace
}  // namespace mc::test
