// The small chains' data and exact answers, and the chi-squared test.
#pragma once

#include <cmath>
#include <numeric>
#include <span>
#include <vector>

#include <manychain/detail/storage.hpp>

#include "diagnostics/tails.hpp"
#include "perfect/chains.hpp"

namespace mc::test {

using Row = std::vector<double>;
inline constexpr int states = 5;

// In twentieths. Neither is reversible, and only the first is monotone.
// clang-format off
inline const Row monotone_moves{12, 6, 1, 1,  0,
                                 7, 4, 7, 1,  1,
                                 2, 6, 4, 6,  2,
                                 1, 1, 6, 4,  8,
                                 0, 1, 1, 7, 11};
inline const Row circling_moves{ 2, 14,  2,  1,  1,
                                 1,  4, 12,  3,  0,
                                 0,  1,  8, 10,  1,
                                 3,  0,  1,  2, 14,
                                15,  2,  0,  2,  1};
// clang-format on

inline Row after_step(const Row& twentieths, const Row& chances) {
  Row next(states);
  for (int cell = 0; cell < states * states; ++cell) {
    next[cell % states] += chances[cell / states] * twentieths[cell] / 20;
  }
  return next;
}

inline Row stationary(const Row& twentieths) {
  Row chances(states, 1.0 / states);
  for (int step = 0; step < 500; ++step) chances = after_step(twentieths, chances);
  return chances;
}

inline Data chain_data(const Row& twentieths) {
  const Row weights = stationary(twentieths);
  Row moves;
  Row reversed;
  for (int from = 0; from < states; ++from) {
    for (int to = 0; to < states; ++to) {
      moves.push_back(twentieths[from * states + to] / 20);
      reversed.push_back(weights[to] * twentieths[to * states + from] / 20 / weights[from]);
    }
  }
  Data data;
  data.set("weights", weights).set("moves", moves).set("reversed", reversed).set("highest", states - 1);
  return data;
}

inline detail::Program chain_program(Compiled which, const Data& data) {
  detail::Program program;
  program.describe = [=](detail::Storage& storage) {
    return describe_chain(which, storage.hold(data), storage);
  };
  program.kernels = [=]([[maybe_unused]] Backend backend, Move /*move*/, std::span<const Precision> /*one*/) {
#if MANYCHAIN_HAS_CUDA
    if (backend == Backend::cuda) return std::vector{perfect_on_cuda(which)};
#endif
    return std::vector{perfect_on_cpu(which)};
  };
  return program;
}

/// A right sampler falls under the first once in 10,000 tests, and a wrong one must fall under the second.
inline constexpr double least_p_value = 1e-4, clear_failure = 1e-9;

/// Pearson's. A cell that expects fewer than 10 joins the next, and what is left joins the last.
inline double p_value(const Row& counts, const Row& chances) {
  const double total = std::accumulate(counts.begin(), counts.end(), 0.0);
  Row found{0};
  Row expected{0};
  for (std::size_t cell = 0; cell < std::max(counts.size(), chances.size()); ++cell) {
    if (expected.back() >= 10) found.push_back(0), expected.push_back(0);
    found.back() += cell < counts.size() ? counts[cell] : 0;
    expected.back() += cell < chances.size() ? total * chances[cell] : 0;
  }
  for (Row* row : {&found, &expected}) {
    if (expected.back() < 10) row->rbegin()[1] += row->back(), row->pop_back();
  }
  double statistic = 0;
  for (std::size_t cell = 0; cell < found.size(); ++cell) {
    statistic += std::pow(found[cell] - expected[cell], 2) / expected[cell];
  }
  const auto freedom = static_cast<double>(found.size() - 1);
  return detail::f_upper_tail(statistic / freedom, freedom, 1e7);
}

inline Row counts_of(std::span<const double> draws) {
  Row counts(states);
  for (const double draw : draws) ++counts.at(static_cast<std::size_t>(draw));
  return counts;
}

}  // namespace mc::test
