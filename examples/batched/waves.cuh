// What both examples fit: a sum of three cosines, seen with unit noise. The data is the sum with the weights
// 1, 2 and -1 itself, so those are the posterior means.
#pragma once

#include <cmath>
#include <memory>
#include <stdexcept>
#include <vector>

constexpr int rows = 64, columns = 3;

inline void check(cudaError_t status) {
  if (status != cudaSuccess) throw std::runtime_error(cudaGetErrorString(status));
}

inline std::shared_ptr<double> on_device(const std::vector<double>& values) {
  double* memory = nullptr;
  check(cudaMalloc(&memory, values.size() * sizeof(double)));
  const std::shared_ptr<double> owner(memory, cudaFree);
  check(cudaMemcpy(memory, values.data(), values.size() * sizeof(double), cudaMemcpyHostToDevice));
  return owner;
}

struct Waves {
  std::shared_ptr<double> design;  ///< a column after another
  std::shared_ptr<double> y;

  Waves() {
    const double weights[columns] = {1, 2, -1};
    std::vector<double> entries;
    std::vector<double> sums(rows);
    for (int k = 0; k < columns; ++k) {
      for (int row = 0; row < rows; ++row)
        sums[row] += weights[k] * entries.emplace_back(std::cos(M_PI * k * (row + 0.5) / rows));
    }
    design = on_device(entries);
    y = on_device(sums);
  }
};

/// Thread 0 gets the sum. Unlike atomic additions, it has one order, so a seed gives one result.
__device__ inline double sum_over_warp(double value) {
  for (int distance = 16; distance > 0; distance /= 2) value += __shfl_down_sync(~0U, value, distance);
  return value;
}
