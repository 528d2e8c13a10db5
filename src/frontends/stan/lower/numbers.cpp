// The library's functions of numbers that have no body in Stan: those of kernels/, arithmetic on ints, and
// random numbers.
#include <manychain/kernels/autodiff/special_functions.hpp>

#include "frontends/stan/lower/lowering.hpp"
#include "frontends/stan/lower/symbol.hpp"

namespace mc::detail::stan {

__attribute__((noinline)) Symbol Symbol::made(Op op, std::initializer_list<Id> operands, int which) {
  return of(out->apply(op, operands, which));
}

namespace {

using Operands = std::vector<Id>;
using OfNumbers = Id (*)(Values&, const Operands&);

Id linked(Values& out, const Operands& operands, Symbol value, const Symbol* derivatives) {
  Emitter::Terms terms;
  for (std::size_t k = 0; k < operands.size(); ++k) terms.emplace_back(operands[k], derivatives[k].id);
  return out.link(value.id, terms);
}

template <class Operation, std::size_t... k>
Id traced_at(Values& out, const Operands& operands, std::index_sequence<k...> /*unused*/) {
  const auto result = Operation::at(Symbol::of(operands[k])...);
  return linked(out, operands, result.value, result.derivatives);
}
template <class Operation, int arity>
Id traced(Values& out, const Operands& operands) {
  return traced_at<Operation>(out, operands, std::make_index_sequence<arity>());
}

template <class Distribution, std::size_t... k>
Id tail_at(Values& out, const Operands& operands, std::index_sequence<k...> /*unused*/) {
  using D = Dual<Symbol, sizeof...(k)>;
  const Tails<D> both = tails_anywhere<Distribution>(D(Symbol::of(operands[k]), k)...);
  const D& tail = out.code.is(operands.back(), 1) ? both.upper : both.lower;
  return linked(out, {operands.begin(), operands.end() - 1}, tail.value, tail.derivatives);
}
/// A further operand is 1 for the upper tail.
template <class Distribution, int arity>
Id tail(Values& out, const Operands& operands) {
  return tail_at<Distribution>(out, operands, std::make_index_sequence<arity>());
}

// clang-format off
struct Quotient { MC_AT(2)(L a, L b) { return {a / b, {L(1) / b, -(a / b) * (L(1) / b)}}; } };
/// As in Stan, no derivative passes at 0, where it would only make the gradient NaN.
struct Root { MC_AT(1)(L x) { const L y = math::sqrt(x); return {y, {math::select(y == L(0), L(0), L(0.5) / y)}}; } };
struct Log1mExp { MC_AT(1)(L x) { return {math::log1m_exp(x), {L(-1) / math::expm1(-x)}}; } };
struct LogBeta { MC_AT(2)(L a, L b) { return log_beta(a, b); } };
struct LogRising { MC_AT(2)(L a, L n) {
  const auto rising = math::log_rising(a, n);
  return {rising.value, {rising.derivative, math::log_gamma(a + n).derivative}};
} };
// clang-format on

const std::map<std::string_view, OfNumbers> of_reals{
    {"multiply", traced<Multiply, 2>},
    {"divide", traced<Quotient, 2>},
    {"minus", traced<Negate, 1>},
    {"square", traced<Square, 1>},
    {"sqrt", traced<Root, 1>},
    {"exp", traced<Exp, 1>},
    {"expm1", traced<Expm1, 1>},
    {"log", traced<Log, 1>},
    {"log1p", traced<Log1p, 1>},
    {"logit", traced<Logit, 1>},
    {"abs", traced<Abs, 1>},
    {"sin", traced<Sin, 1>},
    {"cos", traced<Cos, 1>},
    {"tan", traced<Tan, 1>},
    {"asin", traced<Asin, 1>},
    {"acos", traced<Acos, 1>},
    {"atan", traced<Atan, 1>},
    {"atan2", traced<Atan2, 2>},
    {"sinh", traced<Sinh, 1>},
    {"cosh", traced<Cosh, 1>},
    {"tanh", traced<Tanh, 1>},
    {"erf", traced<Erf, 1>},
    {"floor", traced<Floor, 1>},
    {"fmod", traced<Fmod, 2>},
    {"pow__", traced<Pow, 2>},
    {"inv_logit", traced<InverseLogit, 1>},
    {"log1p_exp", traced<Softplus, 1>},
    {"lgamma__", traced<LogGamma, 1>},
    {"log1m_exp", traced<Log1mExp, 1>},
    {"lbeta", traced<LogBeta, 2>},
    {"log_rising_factorial", traced<LogRising, 2>},
    {"max__", traced<Max, 2>},
    {"where__", traced<Where, 3>},
    {"log_sum_exp", traced<LogSumExp, 2>},
    {"log_mix", traced<LogMix, 3>},
    {"normal_lpdf", traced<Normal, 3>},
    {"student_t_lpdf", traced<Student, 4>},
    {"cauchy_lpdf", traced<Cauchy, 3>},
    {"double_exponential_lpdf", traced<Laplace, 3>},
    {"logistic_lpdf", traced<Logistic, 3>},
    {"lognormal_lpdf", traced<LogNormal, 3>},
    {"exponential_lpdf", traced<Exponential, 2>},
    {"gamma_lpdf", traced<Gamma, 3>},
    {"inv_gamma_lpdf", traced<InverseGamma, 3>},
    {"weibull_lpdf", traced<Weibull, 3>},
    {"beta_lpdf", traced<Beta, 3>},
    {"uniform_lpdf", traced<Uniform, 3>},
    {"bernoulli_lpmf", traced<Bernoulli, 2>},
    {"bernoulli_logit_lpmf", traced<BernoulliLogit, 2>},
    {"binomial_lpmf", traced<Binomial, 3>},
    {"binomial_logit_lpmf", traced<BinomialLogit, 3>},
    {"beta_binomial_lpmf", traced<BetaBinomial, 4>},
    {"poisson_lpmf", traced<Poisson, 2>},
    {"poisson_log_lpmf", traced<PoissonLog, 2>},
    {"neg_binomial_2_lpmf", traced<NegativeBinomial, 3>},
    {"neg_binomial_2_log_lpmf", traced<NegativeBinomialLog, 3>},
    {"detach__", [](Values& out, const Operands& in) { return out.link(in[0], {}); }},
    {"add", [](Values& out, const Operands& in) { return out.apply(Op::plus, in); }},
    {"subtract",
     [](Values& out, const Operands& in) {
       return out.apply(Op::plus, {in[0], traced<Negate, 1>(out, {in[1]})});
     }},
    {"epsilon__",
     [](Values& out, const Operands& /*none*/) { return out.pure({.op = Op::epsilon, .kind = Kind::real}); }},
    {"positive_infinity", [](Values& out, const Operands& /*none*/) { return out.real(math::infinity); }},
    {"not_a_number", [](Values& out, const Operands& /*none*/) { return out.real(math::not_a_number); }},
    {"is_constant__",
     [](Values& out, const Operands& in) { return out.integer(out.code.is_constant(in[0]) ? 1 : 0); }},
    {"to_int__", [](Values& out, const Operands& in) { return out.apply(Op::to_integer, in); }}};

const std::map<std::string_view, OfNumbers> tails_by_family{{"normal", tail<Normal, 3>},
                                                            {"student_t", tail<Student, 4>},
                                                            {"cauchy", tail<Cauchy, 3>},
                                                            {"double_exponential", tail<Laplace, 3>},
                                                            {"logistic", tail<Logistic, 3>},
                                                            {"lognormal", tail<LogNormal, 3>},
                                                            {"exponential", tail<Exponential, 2>},
                                                            {"gamma", tail<Gamma, 3>},
                                                            {"inv_gamma", tail<InverseGamma, 3>},
                                                            {"weibull", tail<Weibull, 3>},
                                                            {"beta", tail<Beta, 3>},
                                                            {"uniform", tail<Uniform, 3>},
                                                            {"binomial", tail<Binomial, 3>},
                                                            {"poisson", tail<Poisson, 2>},
                                                            {"neg_binomial_2", tail<NegativeBinomial, 3>}};

const std::map<std::string_view, Op> of_ints{{"add", Op::add},           {"subtract", Op::subtract},
                                             {"multiply", Op::multiply}, {"minus", Op::negate},
                                             {"divide", Op::quotient},   {"modulus", Op::remainder}};
const std::map<std::string_view, Op> comparisons{
    {"logical_lt", Op::less}, {"logical_lte", Op::less_equal}, {"logical_eq", Op::equal}};
const std::map<std::string_view, Variate> variates{
    {"uniform__", Variate::uniform},         {"std_normal_rng", Variate::normal},
    {"exponential__", Variate::exponential}, {"log_of_gamma__", Variate::log_of_gamma},
    {"poisson__", Variate::poisson},         {"binomial__", Variate::binomial}};

}  // namespace

Id built_in_number(Values& out, std::string_view name, const std::vector<Id>& operands) {
  if (const auto found = comparisons.find(name); found != comparisons.end())
    return out.apply(found->second, operands);
  if (const auto found = of_ints.find(name);
      found != of_ints.end() && out[operands.front()].kind == Kind::integer) {
    if (found->second >= Op::quotient) out.require(out.as_truth(operands.back()), "an int is divided by 0");
    return out.apply(found->second, operands);
  }
  Operands reals;
  for (const Id operand : operands) reals.push_back(out.as_real(operand));
  if (const auto found = variates.find(name); found != variates.end())
    return out.effect(
        {.op = Op::draw, .kind = Kind::real, .operands = reals, .which = static_cast<int>(found->second)});
  Symbol::out = &out;
  if (const auto found = of_reals.find(name); found != of_reals.end()) return found->second(out, reals);
  reals.push_back(out.real(suffix_of(name) == Suffix::lccdf ? 1 : 0));
  const auto found = tails_by_family.find(name.substr(0, name.rfind('_')));
  return found == tails_by_family.end() ? nothing : found->second(out, reals);
}

}  // namespace mc::detail::stan
