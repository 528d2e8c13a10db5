// The rows of the table. Under a log link, exp(eta) is the mean; with zero inflation, that of the counts'
// part.
#include "frontends/formula/families.hpp"

#include <algorithm>
#include <cmath>

#include <manychain/distributions.hpp>
#include <manychain/kernels/random/random.hpp>

#include "base/messages.hpp"
#include "options/values.hpp"

namespace mc {

std::string_view name(Family family) { return detail::entry_of(family).name; }

namespace detail {
namespace {

using Row = const Observation&;

template <class Distribution, class... Parameters>
double log_tail_of(Row row, bool is_upper, Parameters... parameters) {
  return LogMass<Distribution>::at(is_upper ? row.y : -infinity, is_upper ? infinity : row.y, parameters...)
      .value;
}

double itself(Row row) { return row.eta; }
double exponentiated(Row row) { return std::exp(row.eta); }
double chance(Row row) { return mc::inverse_logit(row.eta); }
double probit_chance(Row row) { return std::exp(math::NormalTails(row.eta).log_value); }
double weibull_scale(Row row) { return std::exp(row.eta - mc::log_gamma(1 + 1 / row.own[0])); }

double poisson_term(Row row) { return mc::poisson_log(row.y, row.eta); }
double poisson_draw(Row row, Random& random) { return random.poisson(exponentiated(row)); }
double spread_count_term(Row row) { return mc::negative_binomial_log(row.y, row.eta, row.own[0]); }
double spread_count_draw(Row row, Random& random) {
  return random.poisson(random.gamma(row.own[0], row.own[0]) * exponentiated(row));
}

template <double (*term)(Row)>
double inflated_term(Row row) {
  return row.y == 0 ? mc::log_mix(row.own.back(), 0, term(row)) : std::log1p(-row.own.back()) + term(row);
}
template <double (*draw)(Row, Random&)>
double inflated_draw(Row row, Random& random) {
  return random.uniform() < row.own.back() ? 0 : draw(row, random);
}
double inflated_mean(Row row) { return (1 - row.own.back()) * exponentiated(row); }

double ordinal_term(Row row) {
  const auto category = static_cast<std::size_t>(row.y);
  return LogLogisticInterval::at(category == 0 ? -infinity : row.own[category - 1] - row.eta,
                                 category == row.own.size() ? infinity : row.own[category] - row.eta)
      .value;
}
double categorical_term(Row row) {
  double log_total = 0;
  for (const double eta : row.own) log_total = mc::log_sum_exp(log_total, eta);
  return (row.y == 0 ? 0 : row.own[static_cast<std::size_t>(row.y) - 1]) - log_total;
}
template <double (*term)(Row)>
double category_draw(Row row, Random& random) {
  Observation tried{0, 1, row.eta, row.own};
  double rest = random.uniform();
  while (tried.y < static_cast<double>(row.own.size()) && (rest -= std::exp(term(tried))) > 0) ++tried.y;
  return tried.y;
}

using enum FamilyEntry::Response;
using Link = FamilyEntry::Link;
// clang-format off
const FamilyEntry family_table[]{
    {Family::gaussian, "gaussian", real, Link::identity, {"sigma"},
     "normal_lpdf(y[n] | eta, sigma)", "normal_{}(y[n] | eta, sigma)",
     [](Row r) { return mc::normal(r.y, r.eta, r.own[0]); },
     [](Row r, bool upper) { return log_tail_of<Normal>(r, upper, r.eta, r.own[0]); }, itself,
     [](Row r, Random& random) { return random.normal(r.eta, r.own[0]); }, RowFamily::gaussian, 2, true},
    {Family::logistic, "logistic", FamilyEntry::binomial, Link::logit, {},
     "binomial_logit_lpmf(y[n] | trials[n], eta)", "",
     [](Row r) { return r.trials == 1 ? mc::bernoulli_logit(r.y, r.eta) : mc::binomial_logit(r.y, r.trials, r.eta); }, nullptr,
     [](Row r) { return r.trials * chance(r); },
     [](Row r, Random& random) { return random.binomial(r.trials, chance(r)); }, RowFamily::logistic},
    {Family::probit, "probit", FamilyEntry::binomial, Link::probit, {},
     "(lchoose(trials[n], y[n]) + y[n] * std_normal_lcdf(eta) + (trials[n] - y[n]) * std_normal_lccdf(eta))", "",
     [](Row r) {
       return mc::binomial_logit(r.y, r.trials, math::NormalTails(r.eta).log_value - math::NormalTails(-r.eta).log_value);
     }, nullptr,
     [](Row r) { return r.trials * probit_chance(r); },
     [](Row r, Random& random) { return random.binomial(r.trials, probit_chance(r)); }, RowFamily::probit, 0, true},
    {Family::poisson, "poisson", count, Link::log, {},
     "poisson_log_lpmf(y[n] | eta)", "poisson_{}(y[n] | exp(eta))", poisson_term,
     [](Row r, bool upper) { return log_tail_of<PoissonLog>(r, upper, r.eta); }, exponentiated, poisson_draw,
     RowFamily::poisson},
    {Family::negative_binomial, "negative-binomial", count, Link::log, {"shape"},
     "neg_binomial_2_log_lpmf(y[n] | eta, shape)", "neg_binomial_2_{}(y[n] | exp(eta), shape)", spread_count_term,
     [](Row r, bool upper) { return log_tail_of<NegativeBinomialLog>(r, upper, r.eta, r.own[0]); }, exponentiated,
     spread_count_draw, RowFamily::negative_binomial, -1},
    {Family::student, "student", real, Link::identity, {"sigma", "nu"},
     "student_t_lpdf(y[n] | nu, eta, sigma)", "student_t_{}(y[n] | nu, eta, sigma)",
     [](Row r) { return mc::student(r.y, r.own[1], r.eta, r.own[0]); },
     [](Row r, bool upper) { return log_tail_of<Student>(r, upper, r.own[1], r.eta, r.own[0]); }, itself,
     [](Row r, Random& random) { return random.student(r.own[1], r.eta, r.own[0]); }, RowFamily::student, 2},
    {Family::gamma, "gamma", positive, Link::log, {"shape"},
     "gamma_lpdf(y[n] | shape, shape * exp(-eta))", "gamma_{}(y[n] | shape, shape * exp(-eta))",
     [](Row r) { return mc::gamma(r.y, r.own[0], r.own[0] / exponentiated(r)); },
     [](Row r, bool upper) { return log_tail_of<Gamma>(r, upper, r.own[0], r.own[0] / exponentiated(r)); }, exponentiated,
     [](Row r, Random& random) { return random.gamma(r.own[0], r.own[0] / exponentiated(r)); }},
    {Family::log_normal, "log-normal", positive, Link::log, {"sigma"},
     "lognormal_lpdf(y[n] | eta, sigma)", "lognormal_{}(y[n] | eta, sigma)",
     [](Row r) { return mc::log_normal(r.y, r.eta, r.own[0]); },
     [](Row r, bool upper) { return log_tail_of<LogNormal>(r, upper, r.eta, r.own[0]); },
     [](Row r) { return std::exp(r.eta + r.own[0] * r.own[0] / 2); },
     [](Row r, Random& random) { return std::exp(random.normal(r.eta, r.own[0])); }},
    {Family::beta, "beta", share, Link::logit, {"phi"},
     "beta_lpdf(y[n] | phi * inv_logit(eta), phi * inv_logit(-eta))",
     "beta_{}(y[n] | phi * inv_logit(eta), phi * inv_logit(-eta))",
     [](Row r) { return mc::beta(r.y, r.own[0] * chance(r), r.own[0] * mc::inverse_logit(-r.eta)); },
     [](Row r, bool upper) { return log_tail_of<Beta>(r, upper, r.own[0] * chance(r), r.own[0] * mc::inverse_logit(-r.eta)); },
     chance, [](Row r, Random& random) { return random.beta(r.own[0] * chance(r), r.own[0] * mc::inverse_logit(-r.eta)); }},
    {Family::weibull, "weibull", positive, Link::log, {"shape"},
     "weibull_lpdf(y[n] | shape, exp(eta - lgamma(1 + 1 / shape)))",
     "weibull_{}(y[n] | shape, exp(eta - lgamma(1 + 1 / shape)))",
     [](Row r) { return mc::weibull(r.y, r.own[0], weibull_scale(r)); },
     [](Row r, bool upper) { return log_tail_of<Weibull>(r, upper, r.own[0], weibull_scale(r)); }, exponentiated,
     [](Row r, Random& random) { return weibull_scale(r) * std::pow(random.exponential(), 1 / r.own[0]); }},
    {Family::ordinal, "ordinal", ordered, Link::logit, {},
     "ordered_logistic_lpmf(y[n] | eta, cuts)", "", ordinal_term, nullptr, nullptr, category_draw<ordinal_term>},
    {Family::categorical, "categorical", category, Link::logit, {},
     "categorical_logit_lpmf(y[n] | eta)", "", categorical_term, nullptr, nullptr, category_draw<categorical_term>},
    {Family::zero_inflated_poisson, "zero-inflated-poisson", count, Link::log, {"zi"},
     "(y[n] == 0 ? log_mix(zi, 0, -exp(eta)) : log1m(zi) + poisson_log_lpmf(y[n] | eta))", "",
     inflated_term<poisson_term>, nullptr, inflated_mean, inflated_draw<poisson_draw>},
    {Family::zero_inflated_negative_binomial, "zero-inflated-negative-binomial", count, Link::log, {"shape", "zi"},
     "(y[n] == 0 ? log_mix(zi, 0, neg_binomial_2_log_lpmf(0 | eta, shape)) : log1m(zi) + neg_binomial_2_log_lpmf(y[n] | eta, shape))",
     "", inflated_term<spread_count_term>, nullptr, inflated_mean, inflated_draw<spread_count_draw>},
};
// clang-format on

}  // namespace

const FamilyEntry& entry_of(Family family) {
  const auto* const found = std::ranges::find(family_table, family, &FamilyEntry::family);
  if (found == std::end(family_table)) refuse("The family is none of the values of mc::Family.");
  return *found;
}

std::vector<Family> all_families() {
  std::vector<Family> all(std::size(family_table));
  std::ranges::transform(family_table, all.begin(), &FamilyEntry::family);
  return all;
}

Family parse_family(std::string_view word) {
  if (word == "lognormal") return Family::log_normal;
  if (word != "binomial" && word != "bernoulli") return parse_choice("--family", word, all_families());
  refuse("--family must be {}, not '{}'; that family is logistic here", listed(all_families()), word);
}

}  // namespace detail
}  // namespace mc
