// A hierarchy's prior is a funnel with heavy tails, which chains cross slowly. Drawn from the top down it is
// no trouble.
#include "frontends/formula/prior_draws.hpp"

#include <algorithm>
#include <numeric>

#include <manychain/kernels/random/random.hpp>

#include "frontends/formula/families.hpp"
#include "frontends/formula/names.hpp"

namespace mc::detail {
namespace {

double draw_of(const Prior& prior, bool is_positive, Random& random) {
  if (prior.kind == Prior::Kind::gamma) return random.gamma(prior.shape, 1 / prior.scale);
  if (prior.kind == Prior::Kind::beta) return random.beta(prior.shape, prior.scale);
  if (prior.kind == Prior::Kind::normal)
    return random.truncated_normal(prior.location, prior.scale, is_positive ? 0 : -math::infinity,
                                   math::infinity);
  for (int tries = 0; tries < 10'000; ++tries) {
    const double value = random.student(prior.shape, prior.location, prior.scale);
    if (!is_positive || value > 0) return value;
  }
  return math::not_a_number;
}

/// By its partial correlations, as Lewandowski, Kurowicka and Joe (2009) do. It gives the factor.
std::vector<double> draw_lkj(double shape, std::size_t order, Random& random) {
  std::vector<double> factor(order * order);
  for (std::size_t i = 0; i < order; ++i) {
    double rest = 1;
    for (std::size_t j = 0; j < i; ++j) {
      const double own = shape + static_cast<double>(order - 2 - j) / 2;
      const double partial = std::isinf(shape) ? 0 : 2 * random.beta(own, own) - 1;
      factor[i * order + j] = rest * partial;
      rest *= std::sqrt(1 - partial * partial);
    }
    factor[i * order + i] = rest;
  }
  return factor;
}

/// Of a grouping or a smooth.
struct BlockShape {
  std::size_t effects, groups;
  bool is_correlated;
};

void draw_block(BlockShape shape, const Variables::Block& block, const Prior*& prior, Random& random,
                std::vector<double>& values) {
  const std::size_t order = shape.effects;
  for (std::size_t k = 0; k < order; ++k) values[block.sds + k] = draw_of(*prior++, true, random);
  const std::vector<double> factor =
      draw_lkj(shape.is_correlated ? (prior++)->shape : math::infinity, order, random);
  const auto row_times = [&](std::size_t i, const double* other) {
    return std::inner_product(other, other + order, &factor[i * order], 0.0);
  };
  for (std::size_t i = 1, next = block.correlations; shape.is_correlated && i < order; ++i) {
    for (std::size_t j = 0; j < i; ++j) values[next++] = row_times(i, &factor[j * order]);
  }
  std::vector<double> normals(order);
  for (std::size_t group = 0; group < shape.groups; ++group) {
    for (double& normal : normals) normal = random.normal();
    for (std::size_t k = 0; k < order; ++k)
      values[block.effects + k * shape.groups + group] = values[block.sds + k] * row_times(k, normals.data());
  }
}

}  // namespace

std::function<Draws(std::uint64_t)> prior_sampler(const Design& design, Family family,
                                                  const std::vector<Prior>& priors) {
  constexpr std::size_t count = 1024;
  constexpr std::size_t most_variables = 16'384;
  const Variables variables(design, family);
  if (variables.names.size() > most_variables ||
      std::ranges::count(priors, Prior::Kind::flat, &Prior::kind) > 0)
    return [](std::uint64_t /*seed*/) { return Draws(); };
  std::vector<BlockShape> shapes;
  for (const Grouping& each : design.groupings)
    shapes.push_back({each.effects(), each.levels.size(), each.is_correlated});
  for (const Smooth& each : design.smooths) shapes.push_back({1, each.columns.size(), false});
  return [=, first_slope = design.first_slope(), columns = design.names.size()](std::uint64_t seed) {
    Draws draws{variables.names, 1, count, std::vector<double>(count * variables.names.size())};
    std::vector<double> values(variables.names.size());
    const std::size_t own = entry_of(family).parameter_count();
    for (std::size_t draw = 0; draw < count; ++draw) {
      Random random(Stream<double>(seed ^ 0x8EBC6AF09C88C6E3, 0, static_cast<std::int64_t>(draw)));
      for (std::size_t k = 0; k < own; ++k)
        values[variables.own + k] = draw_of(priors[columns + k], true, random);
      for (const Variables::Predictor& predictor : variables.predictors) {
        const auto intercepts =
            std::span(values).subspan(predictor.intercept, predictor.slopes - predictor.intercept);
        for (double& value : intercepts) value = draw_of(priors.front(), false, random);
        std::ranges::sort(intercepts);
        for (std::size_t k = first_slope; k < columns; ++k)
          values[predictor.slopes + k - first_slope] = draw_of(priors[k], false, random);
        const Prior* prior = priors.data() + columns + own;
        auto shape = shapes.begin();
        for (const auto* blocks : {&predictor.groupings, &predictor.smooths}) {
          for (const Variables::Block& block : *blocks) draw_block(*shape++, block, prior, random, values);
        }
      }
      for (std::size_t k = 0; k < values.size(); ++k) draws.values[k * count + draw] = values[k];
    }
    return draws;
  };
}

}  // namespace mc::detail
