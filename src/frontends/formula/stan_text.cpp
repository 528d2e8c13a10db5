// The columns are centred and the coefficients scaled, so that neither units nor single precision matter.
// Groups are non-centred, and the learned map undoes that where their data are strong. A user's names
// appear only in comments.
#include "frontends/formula/stan_text.hpp"

#include <map>

#include "base/terminal_text.hpp"
#include "frontends/formula/families.hpp"
#include "frontends/formula/stan_priors.hpp"
#include "frontends/formula/stan_writer.hpp"

namespace mc::detail {
namespace {

class RegressionWriter : ProgramWriter {
 public:
  RegressionWriter(const Design& design, Family family, const std::vector<Prior>& priors)
      : design_(design), family_(entry_of(family)), priors_(priors), link_(link_moments(design, family)) {}

  StanRegression write(const std::string& title, bool has_likelihood) {
    write_rows();
    write_columns();
    const std::size_t count = family_.response == FamilyEntry::category ? design_.categories.size() - 1 : 1;
    std::vector<std::string> predictors;
    for (std::size_t index = 0; index < count; ++index)
      predictors.push_back(coefficients(suffix_of(index, count)));
    auto prior = priors_.begin() + std::ssize(design_.names);
    for (const std::string& name : family_.parameter_names()) {
      parameter(name == "zi" ? "real<lower=0, upper=1> zi;" : "real<lower=0> " + name + ";", 1,
                std::log(name == "sigma"   ? link_.sd
                         : name == "zi"    ? 0.3
                         : name == "shape" ? 2
                                           : 10));
      add(Block::prior, "{}", prior_in_stan(name, *prior++, true));
      result.reported.push_back(name);
    }
    for (std::size_t index = 0; index < count; ++index) {
      auto own = prior;
      for (std::size_t k = 0; k < design_.groupings.size(); ++k)
        predictors[index] += grouping(k, suffix_of(index, count), own);
      for (std::size_t k = 0; k < design_.smooths.size(); ++k)
        predictors[index] += smooth(k, suffix_of(index, count), own);
    }
    result.reported.insert(result.reported.end(), effects_.begin(), effects_.end());
    if (has_likelihood) write_likelihood(predictors);
    return finish(title);
  }

 private:
  using NextPrior = std::vector<Prior>::const_iterator;

  static std::string suffix_of(std::size_t index, std::size_t count) {
    return count == 1 ? "" : fmt::format("_for_{}", index + 2);
  }
  std::size_t slopes() const { return design_.names.size() - design_.first_slope(); }
  bool has_offset() const {
    return std::ranges::any_of(design_.offset, [](double value) { return value != 0; });
  }

  void write_rows() {
    number("N", design_.rows);
    std::vector<double> y = design_.response;
    for (double& value : y) value += family_.has_categories() ? 1 : 0;
    if (family_.has_categories())
      add(Block::data, "// The categories are {}.", listed_in_comment(design_.categories));
    values(family_.is_discrete() ? "array[N] int" : "vector[N]", "y", y);
    for (std::size_t row = 0; row < design_.rows; ++row) y[row] = design_.trials(row);
    if (family_.response == FamilyEntry::binomial) values("array[N] int", "trials", y);
    if (!design_.weights.empty()) values("vector[N]", "weight", design_.weights);
    if (!design_.censoring.empty()) values("array[N] int<lower=-1, upper=1>", "censored", design_.censoring);
    if (has_offset()) values("vector[N]", "shift", design_.offset);
  }

  void write_columns() {
    if (slopes() == 0) return;
    number("K", slopes());
    std::vector<double> centers, units;
    const auto column = [&](std::size_t k) {
      std::vector<double> own = design_.whole_column(design_.first_slope() + k);
      const ColumnMoments moments = column_moments(own);
      centers.push_back(design_.has_intercept ? moments.mean : 0);
      const double size = std::hypot(moments.sd, moments.mean - centers.back());
      units.push_back(link_.sd / (size > 0 ? size : 1));
      return own;
    };
    matrix("X", design_.rows, std::span(design_.names).subspan(design_.first_slope()), column);
    values("row_vector[K]", "center", centers);
    values("vector[K]", "unit", units);
    add(Block::transformed_data, "matrix[N, K] X_centered = X - rep_matrix(center, N);");
  }

  // Each of these declares its parameters, and returns its part of row n's linear predictor.
  std::string coefficients(const std::string& suffix) {
    const std::string at_center = slopes() > 0 ? "center * b" + suffix : "0";
    std::string terms = has_offset() ? " + shift[n]" : "";
    if (family_.response == FamilyEntry::ordered) {
      const std::size_t cuts = design_.categories.size() - 1;
      parameter(fmt::format("ordered[{}] cuts;  // where each column is at its center", cuts), 1, -1);
      starts(cuts - 1, std::log(2.0 / static_cast<double>(cuts)));
      add(Block::transformed_parameters, "vector[{}] Intercept = cuts + {};", cuts, at_center);
      add(Block::prior, "target += lgamma({});  // the orders that the cut points cannot take", cuts + 1);
    } else if (design_.has_intercept) {
      parameter(fmt::format("real<offset={}, multiplier={}> level{};  // where each column is at its center",
                            real_in_stan(link_.mean), real_in_stan(link_.sd), suffix),
                1);
      add(Block::transformed_parameters, "real Intercept{0} = level{0} - {1};", suffix, at_center);
      terms += " + level" + suffix;
    }
    if (design_.has_intercept) {
      add(Block::prior, "{}", prior_in_stan("Intercept" + suffix, priors_.front(), false));
      result.reported.push_back("Intercept" + suffix);
    }
    if (slopes() == 0) return terms;
    parameter("vector<multiplier=unit>[K] b" + suffix + ";", slopes(), 0, 0.5 / std::sqrt(slopes()));
    write_slope_priors("b" + suffix);
    result.reported.push_back("b" + suffix);
    return terms + " + X_centered[n] * b" + suffix;
  }

  /// Many go by vectors, so that the program does not grow with them.
  void write_slope_priors(const std::string& slope) {
    constexpr std::size_t most_lines = 12;
    std::map<std::pair<Prior::Kind, double>, std::vector<double>> alike;
    const auto own = std::span(priors_).subspan(design_.first_slope(), slopes());
    std::vector<double> locations, scales;
    for (std::size_t k = 0; k < own.size(); ++k) {
      locations.push_back(own[k].location);
      scales.push_back(own[k].scale);
      if (own.size() <= most_lines) {
        add(Block::prior, "{}  // {}", prior_in_stan(fmt::format("{}[{}]", slope, k + 1), own[k], false),
            listed_in_comment({&own[k].parameter, 1}));
      } else if (own[k].kind != Prior::Kind::flat) {
        alike[{own[k].kind, own[k].shape}].push_back(static_cast<double>(k + 1));
      }
    }
    if (alike.empty()) return;
    values("vector[K]", "prior_location", locations);
    values("vector[K]", "prior_scale", scales);
    for (const auto& [form, places] : alike) {
      const std::string name = fmt::format("like_{}", places.front());
      values(fmt::format("array[{}] int", places.size()), name, places);
      add(Block::prior, "{}[{}] ~ {};", slope, name,
          distribution_in_stan(own[static_cast<std::size_t>(places.front()) - 1],
                               "prior_location[" + name + "]", "prior_scale[" + name + "]"));
    }
  }

  std::string grouping(std::size_t index, const std::string& suffix, NextPrior& prior) {
    const Grouping& own = design_.groupings[index];
    const std::size_t count = own.effects();
    const std::string id = std::to_string(index + 1);
    const std::string tag = id + suffix;
    number("J_" + id, own.levels.size(), "groups of " + listed_in_comment({&own.name, 1}));
    std::vector<double> groups;
    for (const int level : own.level_of_row) groups.push_back(level + 1);
    values(fmt::format("array[N] int<lower=1, upper=J_{}>", id), "group_" + id, groups);
    if (!own.slopes.empty())
      matrix("Z_" + id, design_.rows, own.slopes, [&](std::size_t k) { return own.columns[k]; });

    std::string terms;
    parameter(fmt::format("vector<lower=0>[{}] sd_{};", count, tag), 0);
    result.reported.push_back("sd_" + tag);
    for (std::size_t k = 1; k <= count; ++k) {
      starts(1, std::log(prior->is_default ? prior->scale / 10 : link_.sd / 4));
      add(Block::prior, "{}", prior_in_stan(fmt::format("sd_{}[{}]", tag, k), *prior++, true));
      const std::size_t slope = k - (own.has_intercept ? 1 : 0);
      terms += fmt::format(" + u_{}[{}, group_{}[n]]", tag, k, id) +
               (slope > 0 ? fmt::format(" * Z_{}[n, {}]", id, slope) : "");
    }
    if (own.is_correlated) {
      parameter(fmt::format("cholesky_factor_corr[{}] L_{};", count, tag), count * (count - 1) / 2, 0, 0.2);
      add(Block::prior, "{}", prior_in_stan("L_" + tag, *prior++, false));
      add(Block::transformed_parameters, "vector[{}] cor_{};", count * (count - 1) / 2, tag);
      add(Block::transformed_parameters,
          "for (i in 2:{0}) for (j in 1:(i - 1)) cor_{1}[((i - 1) * (i - 2)) %/% 2 + j] = "
          "dot_product(L_{1}[i], L_{1}[j]);",
          count, tag);
      result.reported.push_back("cor_" + tag);
    }
    parameter(fmt::format("matrix[{}, J_{}] z_{};", count, id, tag), count * own.levels.size());
    add(Block::prior, "to_vector(z_{}) ~ std_normal();", tag);
    add(Block::transformed_parameters, "matrix[{0}, J_{1}] u_{2} = diag_pre_multiply(sd_{2}, {3}z_{2});",
        count, id, tag, own.is_correlated ? "L_" + tag + " * " : "");
    effects_.push_back("u_" + tag);
    return terms;
  }

  std::string smooth(std::size_t index, const std::string& suffix, NextPrior& prior) {
    const Smooth& own = design_.smooths[index];
    const std::string basis = fmt::format("S_{}", index + 1);
    const std::string tag = fmt::format("curve_{}{}", index + 1, suffix);
    matrix(
        basis, design_.rows, {&own.name, 1}, [&](std::size_t k) { return own.columns[k]; },
        own.columns.size());
    parameter("real<lower=0> sd_" + tag + ";", 1, std::log(link_.sd / 4));
    parameter(fmt::format("vector[{}] z_{};", own.columns.size(), tag), own.columns.size());
    add(Block::prior, "{}", prior_in_stan("sd_" + tag, *prior++, true));
    add(Block::prior, "z_{} ~ std_normal();", tag);
    add(Block::transformed_parameters, "vector[{0}] {1} = sd_{1} * z_{1};", own.columns.size(), tag);
    result.reported.push_back("sd_" + tag);
    effects_.push_back(tag);
    return " + " + basis + "[n] * " + tag;
  }

  void write_likelihood(std::vector<std::string> predictors) {
    for (std::string& terms : predictors) terms = terms.empty() ? "0" : terms.substr(3);
    if (family_.response == FamilyEntry::category) {
      add(Block::row, "vector[{}] eta = [0, {}]';", predictors.size() + 1,
          fmt::join(predictors, ",\n        "));
    } else {
      add(Block::row, "real eta = {};", predictors.front());
    }
    const std::string_view lead = design_.weights.empty() ? "target += " : "target += weight[n] * ";
    if (design_.censoring.empty()) return add(Block::row, "{}{};", lead, family_.in_stan);
    add(Block::row, "if (censored[n] == 0) {}{};", lead, family_.in_stan);
    add(Block::row, "else if (censored[n] == 1) {}{};", lead,
        fmt::format(fmt::runtime(family_.tails_in_stan), "lccdf"));
    add(Block::row, "else {}{};", lead, fmt::format(fmt::runtime(family_.tails_in_stan), "lcdf"));
  }

  const Design& design_;
  const FamilyEntry& family_;
  const std::vector<Prior>& priors_;
  ColumnMoments link_;
  std::vector<std::string> effects_;
};

}  // namespace

StanRegression stan_regression(const Design& design, const Regression& regression,
                               const std::vector<Prior>& priors, bool has_likelihood) {
  return RegressionWriter(design, regression.family, priors)
      .write(fmt::format("{}, {}", regression.formula, name(regression.family)), has_likelihood);
}

}  // namespace mc::detail
