// The one table of families. All that the host does with a family follows from its row; its likelihood is in
// kernels/regression/families.hpp.
#pragma once

#include <array>
#include <string_view>
#include <vector>

#include <manychain/kernels/regression/families.hpp>
#include <manychain/regression.hpp>

namespace mc::detail {

struct FamilyEntry {
  enum Response { real, count, binomial };
  enum Link { identity, log, logit, probit };

  Family family;
  std::string_view name;
  Response response;
  Link link;
  RowFamily rows;
  /// Its own, in the order in which they are reported. The first is a dispersion, and a second the degrees of
  /// freedom of heavy tails.
  std::array<std::string_view, 2> parameters{};
  int dispersion_power = 0;   ///< the rows' variance grows with the first parameter to this power
  bool is_conjugate = false;  ///< kernels/regression/gibbs.hpp has its conditionals

  int parameter_count() const { return parameters[0].empty() ? 0 : parameters[1].empty() ? 1 : 2; }
  std::vector<std::string> parameter_names() const {
    return {parameters.begin(), parameters.begin() + parameter_count()};
  }
  bool has_heavy_tails() const { return parameter_count() == 2; }
};

// clang-format off
inline constexpr FamilyEntry family_table[]{
    {Family::gaussian, "gaussian", FamilyEntry::real, FamilyEntry::identity, RowFamily::gaussian, {"sigma"}, 2, true},
    {Family::logistic, "logistic", FamilyEntry::binomial, FamilyEntry::logit, RowFamily::logistic},
    {Family::probit, "probit", FamilyEntry::binomial, FamilyEntry::probit, RowFamily::probit, {}, 0, true},
    {Family::poisson, "poisson", FamilyEntry::count, FamilyEntry::log, RowFamily::poisson},
    {Family::negative_binomial, "negative-binomial", FamilyEntry::count, FamilyEntry::log,
     RowFamily::negative_binomial, {"shape"}, -1},
    {Family::student, "student", FamilyEntry::real, FamilyEntry::identity, RowFamily::student, {"sigma", "nu"}, 2},
};
// clang-format on

/// Throws InputError for one that has no row.
const FamilyEntry& entry_of(Family family);
inline bool has_identity_link(Family family) { return entry_of(family).link == FamilyEntry::identity; }

std::vector<Family> all_families();
/// For --family. Throws InputError.
Family parse_family(std::string_view word);

}  // namespace mc::detail
