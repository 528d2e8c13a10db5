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
      columns_["big_centred"].push_back(row["big"] - 1e8);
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
    const std::vector<std::pair<const char*, double>> results{
        {"q05", quantile(series, 0.05)},
        {"q05", stored.q5},
        {"rhat", rhat(series)},
        {"rhat", stored.rhat},
        {"rhat_basic_split", rhat_basic(series)},
        {"rhat_basic_unsplit", rhat_basic(series, Split::no)},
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
  }
}

TEST_P(EqualsR, GelmanRubin) {
  for (const Row& row : read("coda")) {
    if (row.name == "big") continue;
    // Where coda loses the answer for `big`, ours is the one that it gives after centring.
    const GelmanRubin result = gelman_rubin(variable(row.name == "big_centred" ? "big" : row.name));
    EXPECT_THAT(result.point, as_in(row, "gelman_point")) << row.name;
    EXPECT_THAT(result.upper, as_in(row, "gelman_upper")) << row.name;
  }
}

TEST_P(EqualsR, BatchMeans) {
  for (const Row& row : read("coda")) {
    const BatchMeans result = batch_means(variable(row.name), static_cast<std::size_t>(row["batch_size"]));
    EXPECT_THAT(result.standard_error, as_in(row, "batch_se")) << row.name;
  }
}

TEST_P(EqualsR, MultivariatePsrf) {
  for (const Row& row : read("mpsrf")) {
    std::vector<Series> variables;
    for (const std::string& name : fields_of(row.name, ' ')) variables.push_back(variable(name));
    const MultivariatePsrf result = multivariate_psrf(variables);
    EXPECT_THAT(result.point, as_in(row, "mpsrf_chain_factor")) << row.name;
    EXPECT_THAT(result.largest_eigenvalue, as_in(row, "lambda_max")) << row.name;
  }
}

INSTANTIATE_TEST_SUITE_P(Diagnostics, EqualsR, testing::Values("4x501", "64x40"),
                         [](const auto& shape) { return std::string(shape.param); });

}  // namespace
}  // namespace mc::test
