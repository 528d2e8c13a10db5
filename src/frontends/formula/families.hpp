// The one table of families. All that is done with a family follows from its row, but for the likelihood of
// the fused kernels, which is in kernels/regression/families.hpp.
#pragma once

#include <array>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include <manychain/kernels/regression/families.hpp>
#include <manychain/regression.hpp>

namespace mc {
class Random;
}

namespace mc::detail {

/// One row of the data, under one draw.
struct Observation {
  double y = 0, trials = 1;  ///< a category counts from 0
  double eta = 0;
  std::span<const double> own;  ///< the family's parameters; or the cut points; or each category's predictor
};

struct FamilyEntry {
  enum Response { real, count, binomial, positive, share, ordered, category };
  enum Link { identity, log, logit, probit };

  Family family;
  std::string_view name;
  Response response;
  Link link;
  /// Its own, in the order in which they are reported. For a fused family the first is a dispersion, and a
  /// second the degrees of freedom of heavy tails.
  std::array<std::string_view, 2> parameters{};

  /// Row n's log likelihood in Stan, and its tails, in which {} is lcdf or lccdf. Without those it is never
  /// censored.
  std::string_view in_stan{}, tails_in_stan{};
  double (*log_density)(const Observation&) = nullptr;
  double (*log_tail)(const Observation&, bool is_upper) = nullptr;
  double (*mean)(const Observation&) = nullptr;  ///< null for categories
  double (*draw)(const Observation&, Random&) = nullptr;

  std::optional<RowFamily> rows{};  ///< if the fused kernels have it
  int dispersion_power = 0;         ///< the rows' variance grows with the first parameter to this power
  bool is_conjugate = false;        ///< kernels/regression/gibbs.hpp has its conditionals

  int parameter_count() const { return parameters[0].empty() ? 0 : parameters[1].empty() ? 1 : 2; }
  std::vector<std::string> parameter_names() const {
    return {parameters.begin(), parameters.begin() + parameter_count()};
  }
  bool has_heavy_tails() const { return parameters[1] == "nu"; }
  /// Then eta is the mean of the response's log, and not the log of its mean.
  bool is_normal_in_logs() const { return link == log && parameters[0] == "sigma"; }
  bool has_categories() const { return response == ordered || response == category; }
  bool is_discrete() const { return response == count || response == binomial || has_categories(); }
};

/// Throws InputError for one that has no row.
const FamilyEntry& entry_of(Family family);
inline bool has_identity_link(Family family) { return entry_of(family).link == FamilyEntry::identity; }

std::vector<Family> all_families();
/// For --family. Throws InputError.
Family parse_family(std::string_view word);

}  // namespace mc::detail
