// Runs a test on each back end. The names end in Cpu and Cuda, which gives the second its label.
#pragma once

#include <gtest/gtest.h>

#include <string>
#include <vector>

#include <manychain/options.hpp>

namespace mc::test {

class OnBackend : public testing::TestWithParam<Backend> {
 protected:
  static bool on_cuda() { return GetParam() == Backend::cuda; }
};

inline std::vector<Backend> built_backends() {
  std::vector<Backend> all{Backend::cpu};
#if MANYCHAIN_HAS_CUDA
  all.push_back(Backend::cuda);
#endif
  return all;
}

inline std::string backend_label(const testing::TestParamInfo<Backend>& info) {
  return info.param == Backend::cuda ? "Cuda" : "Cpu";
}

inline constexpr Precision both_precisions[] = {Precision::float32, Precision::float64};
inline constexpr Move both_moves[] = {Move::hmc, Move::random_walk};

}  // namespace mc::test

#define ON_EACH_BACKEND(suite)                 \
  class suite : public mc::test::OnBackend {}; \
  INSTANTIATE_TEST_SUITE_P(, suite, testing::ValuesIn(mc::test::built_backends()), mc::test::backend_label)
