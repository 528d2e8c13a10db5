// Exact draws of the Ising model a second, on one core: ours by both algorithms, and a plain scalar loop.
// With the arguments SIZE COUPLING past|fill CHAINS DRAWS it makes one CUDA launch, for the interpreter to
// count.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <ctime>
#include <string>
#include <utility>
#include <vector>

#include <manychain/kernels/random/philox.hpp>

#include "frontends/compile/model_program.hpp"
#include "run/bound_model.hpp"

namespace {

/// Our generator: four numbers from a counter.
struct Philox {
  static void fill(std::uint64_t counter, std::uint32_t (&bits)[4]) {
    mc::detail::philox(1, 0, counter, bits);
  }
};

/// A far cheaper one that can revisit its numbers too.
struct SplitMix {
  static void fill(std::uint64_t counter, std::uint32_t (&bits)[4]) {
    for (int half = 0; half < 2; ++half) {
      std::uint64_t word = (2 * counter + half) * 0x9E3779B97F4A7C15U;
      word = (word ^ (word >> 30)) * 0xBF58476D1CE4E5B9U;
      word = (word ^ (word >> 27)) * 0x94D049BB133111EBU;
      word ^= word >> 31;
      bits[2 * half] = word, bits[2 * half + 1] = word >> 32;
    }
  }
};

/// Coupling from the past as one would write it for this model alone, with the example's order of sites:
/// bytes, a table of neighbours, and a table of the five thresholds. The size must be even.
template <class Generator>
class PlainLoop {
 public:
  PlainLoop(int size, double coupling) : lower_(size * size), upper_(size * size) {
    for (int step = 0; step < size * size; ++step) {
      const int site = 2 * step % (size * size) + 2 * step / (size * size);
      const auto at = [&](int down, int right) {
        return (site / size + down) % size * size + (site + right) % size;
      };
      neighbours_.push_back({site, at(1, 0), at(size - 1, 0), at(0, 1), at(0, size - 1)});
    }
    for (int up = 0; up <= 4; ++up) {
      thresholds_[up] = static_cast<std::uint32_t>(0x1p32 / (1 + std::exp(-coupling * (4 * up - 8))));
    }
  }

  /// Returns the absolute magnetisation of a site.
  double draw(std::uint64_t index, std::uint64_t first_sweeps) {
    for (std::uint64_t sweeps = first_sweeps;; sweeps *= 2) {
      std::ranges::fill(lower_, 0), std::ranges::fill(upper_, 1);
      for (std::uint64_t time = sweeps; time > 0; --time) sweep((index << 36) + time * lower_.size());
      if (lower_ == upper_) break;
    }
    return std::abs(2 * static_cast<double>(std::ranges::count(lower_, 1)) / lower_.size() - 1);
  }

 private:
  void sweep(std::uint64_t counter) {
    std::uint8_t* const lower = lower_.data();
    std::uint8_t* const upper = upper_.data();
    const std::array<int, 5>* const end = neighbours_.data() + neighbours_.size();
    for (const std::array<int, 5>* next = neighbours_.data(); next != end;) {
      std::uint32_t block[4];
      Generator::fill(counter++, block);
      for (const std::uint32_t bits : block) {
        const auto [site, a, b, c, d] = *next++;
        lower[site] = bits < thresholds_[lower[a] + lower[b] + lower[c] + lower[d]];
        upper[site] = bits < thresholds_[upper[a] + upper[b] + upper[c] + upper[d]];
      }
    }
  }

  std::vector<std::uint8_t> lower_, upper_;
  std::vector<std::array<int, 5>> neighbours_;
  std::uint32_t thresholds_[5] = {};
};

struct Result {
  double rate = 0, mean = 0;
  int first_sweeps = 1;
};

struct Case {
  int size;
  double coupling;
  int chains, draws;
};

double processor_seconds() { return static_cast<double>(std::clock()) / CLOCKS_PER_SEC; }

template <class Generator>
Result plain(const Case& setting, int first_sweeps) {
  PlainLoop<Generator> loop(setting.size, setting.coupling);
  const int count = setting.chains * setting.draws;
  double sum = 0;
  const double start = processor_seconds();
  for (int index = 0; index < count; ++index) sum += loop.draw(index, first_sweeps);
  return {count / (processor_seconds() - start), sum / count};
}

mc::detail::Program ising(const Case& setting, const mc::Options& options) {
  mc::Data data;
  data.set("size", setting.size).set("coupling", setting.coupling);
  return mc::detail::model_program(mc::detail::find_model(MANYCHAIN_ISING), data, options);
}

/// A run would cut it up by the clock.
void launch_once(const Case& setting, bool fill) {
  using namespace mc::detail;
  const mc::Options options{
      .seed = 1, .backend = mc::Backend::cuda, .move = mc::Move::perfect, .move_settings = {.fill = fill}};
  const Program program = ising(setting, options);
  const BoundModel bound(program, options);
  Engine& engine = bound.engine();
  DeviceGrid state(*bound.device, engine.shape().state_rows(), setting.chains);
  Launch launch = engine.launch_for({bound.algorithm->sampler(), state, setting.chains});
  launch.first_iteration = 0;
  launch.iterations = setting.draws;
  const Kernels kernels =
      program.kernels(options.backend, options.move, bound.algorithm->precisions(options.precision)).front();
  bound.device->launch(kernels.advance, launch, engine.plan().target.data());
  bound.device->wait();
}

/// From the end of the first launch to the end of the last, which leaves out the checks and the summary.
Result ours(const Case& setting, bool fill) {
  std::vector<std::pair<std::int64_t, double>> marks;
  mc::Options options{.chains = setting.chains,
                      .draws = setting.draws,
                      .seed = 1,
                      .backend = mc::Backend::cpu,
                      .move = mc::Move::perfect,
                      .threads = 1};
  options.move_settings.fill = fill;
  options.progress = [&](const mc::Progress& progress) {
    if (progress.phase == mc::Phase::sampling) marks.emplace_back(progress.iterations, processor_seconds());
    return true;
  };
  const mc::Fit fit = mc::detail::run(ising(setting, options), options);
  int first_sweeps = 1;
  for (auto count = fit.run().coalescence->draws.begin(); *count == 0; ++count) first_sweeps *= 2;
  const auto draws = static_cast<double>(setting.chains * (marks.back().first - marks.front().first));
  return {draws / (marks.back().second - marks.front().second), fit.summary()["abs_magnetisation"].mean,
          first_sweeps};
}

}  // namespace

int main(int count, char** words) {
  if (count == 6) {
    launch_once({std::stoi(words[1]), std::stod(words[2]), std::stoi(words[4]), std::stoi(words[5])},
                std::string(words[3]) == "fill");
    return 0;
  }
  constexpr double critical = 0.4406868;
  fmt::print(
      "lattice coupling | draws a second: past, Fill, plain, plain with SplitMix | past over each plain | "
      "mean |magnetisation| of each\n");
  for (const Case& setting :
       {Case{4, 0.3, 32, 1280}, Case{4, critical, 8, 640}, Case{8, 0.3, 8, 640}, Case{8, critical, 8, 160},
        Case{16, 0.3, 8, 160}, Case{16, critical, 8, 24}, Case{32, 0.3, 8, 80}}) {
    // The best of three, by turns, since other work on the machine only ever slows one down.
    Result best[4];
    for (int attempt = 0; attempt < 3; ++attempt) {
      const Result past = ours(setting, false);
      const Result results[] = {past, ours(setting, true), plain<Philox>(setting, past.first_sweeps),
                                plain<SplitMix>(setting, past.first_sweeps)};
      for (int which = 0; which < 4; ++which) {
        if (results[which].rate > best[which].rate) best[which] = results[which];
      }
    }
    fmt::print("{0:2} x {0:2} {1:8.4f} |", setting.size, setting.coupling);
    for (const Result& result : best) fmt::print(" {:8.0f}", result.rate);
    fmt::print(" | {:5.2f} {:5.2f} |", best[0].rate / best[2].rate, best[0].rate / best[3].rate);
    for (const Result& result : best) fmt::print(" {:.3f}", result.mean);
    fmt::print("\n");
  }
}
