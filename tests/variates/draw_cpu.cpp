// The variates on the CPU, and the tests' other long loops.
#include <algorithm>

#include "variates/draw.hpp"

namespace mc::test {

std::vector<double> draws_on_cpu(const Variate& variate, int chains) {
  std::vector<double> draws(chains * draws_a_chain);
  for (int chain = 0; chain < chains; ++chain) draw_chain(variate, chain, draws.data());
  return draws;
}

bool sort_if_finite(std::vector<double>& draws) {
  if (!std::all_of(draws.begin(), draws.end(), [](double x) { return std::isfinite(x); })) return false;
  // With a comparison of its own, the linker cannot swap in an unoptimised copy of the sort.
  std::sort(draws.data(), draws.data() + draws.size(), [](double a, double b) { return a < b; });
  return true;
}

void skip_blocks(detail::Stream<double>& stream, std::uint64_t blocks) {
  double values[4];
  for (std::uint64_t block = 0; block < blocks; ++block) stream.uniforms(values);
}

}  // namespace mc::test
