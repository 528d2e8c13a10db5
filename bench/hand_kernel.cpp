// What this machine can do for the gradient of a 1000 x 25 logistic regression, on all cores: its
// peak of multiply-adds, and a hand-written kernel that does nothing but gradients. Prints JSON.
#include <algorithm>
#include <chrono>
#include <cstdio>
#include <thread>
#include <vector>

#include <manychain/kernels/cpu/lanes.hpp>

namespace {

using Batch = xsimd::batch<float>;
constexpr int rows = 1000, columns = 25, tile = 8;
constexpr long gradients = 8000;
std::vector<float> design(rows* columns);
volatile float sink;

void peak() {
  Batch sums[12];
  for (int k = 0; k < 12; ++k) sums[k] = Batch(static_cast<float>(k));
  for (long round = 0; round < gradients * 2 * rows * columns / 12; ++round) {
    MC_UNROLL
    for (Batch& sum : sums) sum = xsimd::fma(sum, Batch(0.999F), Batch(1e-3F));
  }
  for (const Batch& sum : sums) sink = sum.get(0);
}

void kernel() {
  Batch weights[columns];
  Batch gradient[columns];
  for (int k = 0; k < columns; ++k) weights[k] = Batch(0.01F * static_cast<float>(k));
  for (long done = 0; done < gradients; ++done) {
    for (int k = 0; k < columns; ++k) gradient[k] = -weights[k];
    for (int top = 0; top < rows; top += tile) {
      Batch values[tile];
      for (Batch& value : values) value = Batch(0.0F);
      for (int k = 0; k < columns; ++k) {
        MC_UNROLL
        for (int r = 0; r < tile; ++r) {
          values[r] = xsimd::fma(weights[k], Batch(design[(top + r) * columns + k]), values[r]);
        }
      }
      for (Batch& value : values) value = Batch(1.0F) / (Batch(1.0F) + xsimd::exp(value));
      for (int k = 0; k < columns; ++k) {
        MC_UNROLL
        for (int r = 0; r < tile; ++r) {
          gradient[k] = xsimd::fma(values[r], Batch(design[(top + r) * columns + k]), gradient[k]);
        }
      }
    }
    for (int k = 0; k < columns; ++k) weights[k] += 1e-4F * gradient[k];
  }
  sink = weights[0].get(0);
}

/// Gradients a second, at the best of five tries.
double rate_of(void (*work)()) {
  double best = 0;
  for (int attempt = 0; attempt < 5; ++attempt) {
    const auto start = std::chrono::steady_clock::now();
    std::vector<std::thread> threads(std::thread::hardware_concurrency());
    for (std::thread& thread : threads) thread = std::thread(work);
    for (std::thread& thread : threads) thread.join();
    const std::chrono::duration<double> seconds = std::chrono::steady_clock::now() - start;
    best = std::max(best, static_cast<double>(gradients * Batch::size * threads.size()) / seconds.count());
  }
  return best;
}

}  // namespace

int main() {
  for (std::size_t index = 0; index < design.size(); ++index) {
    design[index] = static_cast<float>(index * 2654435761U % 2001) / 1000 - 1;
  }
  std::printf("{\"peak\": %.0f, \"hand_kernel\": %.0f}\n", rate_of(peak), rate_of(kernel));
}
