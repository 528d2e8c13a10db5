// Direct sums for the first lags, which are all that well-mixing chains need, and an FFT beyond.
#include "diagnostics/autocovariance.hpp"

#include <algorithm>
#include <bit>
#include <complex>

#include "diagnostics/eigen.hpp"

namespace mc::detail {

double Autocovariance::operator()(std::size_t lag) {
  // The transform costs some hundreds of direct sums, and a sequence that gets this far seldom ends soon.
  constexpr std::size_t direct_lags = 128;
  while (lag >= sums_.size()) {
    if (lag >= direct_lags && chains_.length > 2 * direct_lags) {
      transform();
    } else {
      add_lags();
    }
  }
  return sums_[lag] / static_cast<double>(chains_.values.size());
}

// Several lags in one pass, a stretch at a time, since long series are bound by memory.
void Autocovariance::add_lags() {
  constexpr std::size_t stretch = 1024;
  const std::span<const double> values = chains_.values;
  const std::size_t first = sums_.size();
  sums_.resize(first + (first == 0 ? 4 : 6));
  for (std::size_t start = 0; start < values.size(); start += stretch) {
    for (std::size_t lag = first; lag < sums_.size(); ++lag) {
      const std::size_t later = start + lag * chains_.count;
      if (later >= values.size()) break;
      const std::size_t size = std::min(stretch, values.size() - later);
      sums_[lag] +=
          (constant_array_of(values.subspan(start, size)) * constant_array_of(values.subspan(later, size)))
              .sum();
    }
  }
}

// The chains' power spectra are added up, so that one inverse transform serves them all.
void Autocovariance::transform() {
  const std::size_t padded = std::bit_ceil(2 * chains_.length);
  Eigen::FFT<double> fft;
  fft.SetFlag(Eigen::FFT<double>::HalfSpectrum);
  std::vector<double> signal(padded);
  std::vector<std::complex<double>> spectrum(padded / 2 + 1), power(padded / 2 + 1);
  for (std::size_t chain = 0; chain < chains_.count; ++chain) {
    for (std::size_t draw = 0; draw < chains_.length; ++draw)
      signal[draw] = chains_.values[draw * chains_.count + chain];
    fft.fwd(spectrum.data(), signal.data(), static_cast<Eigen::Index>(padded));
    for (std::size_t i = 0; i < power.size(); ++i) power[i] += std::norm(spectrum[i]);
  }
  sums_.resize(padded);
  fft.inv(sums_.data(), power.data(), static_cast<Eigen::Index>(padded));
}

}  // namespace mc::detail

// R divides by the number of draws at every lag, which would halve the correlations of many short chains at
// half their length. Here only one chain's lost pairs count in the divisor.
double mc::autocorrelation(Series series, std::size_t lag) {
  if (!detail::is_usable(series) || lag >= series.draws()) return detail::undefined;
  const auto deviations = [&](std::span<const double> values, double mean) {
    return detail::constant_array_of(values) - series.values.front() - mean;
  };
  const double mean = deviations(series.values, 0).mean();
  const std::size_t overlap = series.draws() - lag;
  double sum = 0;
  for (std::size_t index = 0; index < series.chains; ++index) {
    const std::span<const double> chain = series.chain(index);
    sum += (deviations(chain.first(overlap), mean) * deviations(chain.last(overlap), mean)).sum();
  }
  const double variance = deviations(series.values, mean).square().mean();
  return sum / static_cast<double>(series.chains * overlap + lag) / variance;
}
