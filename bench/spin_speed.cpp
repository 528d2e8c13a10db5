// Heat-bath updates a second on one core: examples/spin_glass.hpp over all of its sampling, and a plain loop.
#include <array>
#include <cmath>
#include <cstdio>
#include <ctime>
#include <random>
#include <vector>

#include <manychain/sample.hpp>

#include "spin_glass.hpp"

namespace {

constexpr int side = 32, sites = side * side;
constexpr double strength = 1;

/// With a table of the chances, and a Mersenne twister's number for each spin.
double plain_rate(const std::vector<double>& across, const std::vector<double>& down) {
  constexpr int sweeps = 20'000;
  std::array<double, 5> chances{};
  for (int k = 0; k < 5; ++k) chances.at(k) = 0x1p32 / (1 + std::exp(-4 * strength * (k - 2)));
  const std::vector<int> right(across.begin(), across.end());
  const std::vector<int> below(down.begin(), down.end());
  std::vector<int> spins(sites, 1);
  std::mt19937 bits(1);
  const std::clock_t start = std::clock();
  for (int sweep = 0; sweep < sweeps; ++sweep) {
    for (int site = 0; site < sites; ++site) {
      const int row = site / side * side;
      const int left = row + (site + side - 1) % side;
      const int above = (site + sites - side) % sites;
      const int field = right[site] * spins[row + (site + 1) % side] + right[left] * spins[left] +
                        below[site] * spins[(site + side) % sites] + below[above] * spins[above];
      spins[site] = static_cast<double>(bits()) < chances.at(field / 2 + 2) ? 1 : -1;
    }
  }
  const double seconds = static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
  std::printf("the plain loop ends with the spin %d\n", spins[0]);
  return 1.0 * sweeps * sites / seconds;
}

}  // namespace

int main() {
  std::mt19937 bits(1);
  std::vector<double> across(sites);
  std::vector<double> down(sites);
  for (std::vector<double>* bonds : {&across, &down}) {
    for (double& bond : *bonds) bond = bits() % 2 == 0 ? 1 : -1;
  }
  const double plain = plain_rate(across, down);
  for (const int sweeps : {4, 40}) {
    mc::Data data;
    data.set("size", side)
        .set("coupling", strength)
        .set("sweeps", sweeps)
        .set("across", across)
        .set("down", down);
    const mc::Run run = mc::sample<SpinGlass>(data, {.chains = 128,
                                                     .draws = 8000 / sweeps,
                                                     .warmup = 8,
                                                     .seed = 1,
                                                     .backend = mc::Backend::cpu,
                                                     .threads = 1})
                            .run();
    // Each half sweep updates half the spins of each of two replicas.
    const double rate =
        static_cast<double>(run.chains * run.draws) * (2 * sweeps + 1) * sites / run.seconds.sampling;
    std::printf("%d sweeps a draw: %.3g updates a second, %.1f times the plain loop's\n", sweeps, rate,
                rate / plain);
  }
}
