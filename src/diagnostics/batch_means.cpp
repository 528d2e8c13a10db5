// Standard errors from the spread of the means of batches of successive draws.
#include <cmath>
#include <manychain/diagnostics.hpp>
#include <vector>

#include "diagnostics/chains.hpp"

namespace mc {

BatchMeans batch_means(Series series, std::size_t batch_size) {
  const std::size_t batches = batch_size == 0 ? 0 : series.draws() / batch_size;
  if (!detail::is_usable(series) || batches * series.chains < 2)
    return {detail::undefined, batch_size, detail::undefined};
  std::vector<double> means;
  means.reserve(batches * series.chains);
  for (std::size_t chain = 0; chain < series.chains; ++chain) {
    for (std::size_t batch = 0; batch < batches; ++batch) {
      const std::span<const double> draws = series.chain(chain).subspan(batch * batch_size, batch_size);
      means.push_back(detail::mean_less(draws, series.values.front()));
    }
  }

  // About the mean of all chains, so that chains which stay apart count as correlated.
  const double mean = detail::mean_of(means), variance = detail::variance_of(means);
  double products = 0;
  for (std::size_t i = 1; i < means.size(); ++i) {
    if (i % batches != 0) products += (means[i - 1] - mean) * (means[i] - mean);
  }
  const auto pairs = static_cast<double>(means.size() - series.chains);
  return {std::sqrt(variance * static_cast<double>(batch_size) / static_cast<double>(series.values.size())),
          batch_size, batches == 1 ? 0 : products / pairs / variance};
}

BatchMeans batch_means(Series series) {
  constexpr double tolerated_correlation = 0.05;
  constexpr std::size_t fewest_batches = 20;
  const std::size_t draws = series.draws();
  BatchMeans result = batch_means(series, 1);
  while (result.correlation >= tolerated_correlation) {
    // Where only one batch would fit, it may as well take the whole chain.
    const std::size_t size = 4 * result.batch_size > draws ? draws : 2 * result.batch_size;
    if (draws / size * series.chains < fewest_batches) break;
    result = batch_means(series, size);
  }
  return result;
}

}  // namespace mc
