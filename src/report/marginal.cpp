// Finds a variable's range and scale from a sample of its draws.
#include "report/marginal.hpp"

#include <algorithm>
#include <numeric>

#include "diagnostics/ranks.hpp"

namespace mc::detail::report {
namespace {

double sample_quantile(const Marginal& marginal, double probability) {
  return marginal.sample[std::lround(probability * static_cast<double>(marginal.sample.size() - 1))];
}

}  // namespace

std::vector<std::size_t> scattered(std::size_t size, std::size_t most) {
  constexpr double golden_section = 0.6180339887498949;
  auto step = static_cast<std::size_t>(golden_section * static_cast<double>(size));
  while (size > 0 && std::gcd(step, size) != 1) ++step;
  std::vector<std::size_t> places(std::min(size, most));
  for (std::size_t index = 1; index < places.size(); ++index) {
    const std::size_t next = places[index - 1] + step;
    places[index] = next < size ? next : next - size;
  }
  return places;
}

std::vector<std::size_t> chains_by_mean(Series series, std::size_t length) {
  std::vector<double> sums(series.chains);
  for (std::size_t chain = 0; chain < series.chains; ++chain) {
    for (const double value : series.chain(chain).first(length)) sums[chain] += value;
    if (std::isnan(sums[chain])) sums[chain] = 0;
  }
  std::vector<std::size_t> chains(series.chains);
  std::iota(chains.begin(), chains.end(), 0);
  std::ranges::stable_sort(chains, {}, [&](std::size_t chain) { return sums[chain]; });
  return chains;
}

Marginal::Marginal(Series draws) : series(draws) {
  for (const double value : series.values) {
    if (!std::isfinite(value)) continue;
    extent = {std::min(extent.low, value), std::max(extent.high, value)};
    is_whole = is_whole && value == std::floor(value);
  }
  for (const std::size_t place : scattered(series.values.size(), 4096)) {
    if (std::isfinite(series.values[place])) sample.push_back(series.values[place]);
  }
  if (sample.empty() && extent.low <= extent.high) sample = {extent.low, extent.high};
  sort_values(sample);
}

Range Marginal::bulk() const {
  if (sample.empty()) return extent;
  const double low = sample_quantile(*this, 0.01);
  const double high = sample_quantile(*this, 0.99);
  if (low == high) return extent;
  const double reach = 0.3 * high - 0.3 * low;
  return {std::max(extent.low, low - reach), std::min(extent.high, high + reach)};
}

Scale Marginal::scale() const {
  if (is_whole) return Scale::whole;
  const bool spans_decades = extent.low > 0 &&
                             sample_quantile(*this, 0.99) > 30 * sample_quantile(*this, 0.01) &&
                             sample_quantile(*this, 0.99) > 3 * sample_quantile(*this, 0.5);
  return spans_decades ? Scale::log : Scale::linear;
}

}  // namespace mc::detail::report
