// The CPU's random numbers are cuRAND's, and the normals made from them are normal.
#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include <manychain/kernels/cpu/elementary.hpp>
#include <manychain/kernels/cpu/philox.hpp>
#include <manychain/kernels/random/stream.hpp>

#include "kernels/curand_reference.hpp"

namespace mc::detail {
namespace {

// Each crosses 32 bits, so that both halves of the key and of each counter matter.
constexpr std::uint64_t seed = 0x123456789ABCDEF0;
constexpr std::int64_t first_chain = (std::int64_t{1} << 32) - 3;
constexpr std::int64_t iteration = 1000;

template <class Lane>
std::array<RealOf<Lane>, 8> uniforms_of(std::int64_t first, int lane) {
  std::array<RealOf<Lane>, 8> result{};
  Stream<Lane> stream(seed, first, iteration);
  for (int block = 0; block < 2; ++block) {
    Lane values[4];
    stream.uniforms(values);
    for (int k = 0; k < 4; ++k) result[4 * block + k] = Spread<Lane>(values[k]).values[lane];
  }
  return result;
}

TEST(Philox, GivesThePublishedAnswerForZeros) {
  std::uint32_t bits[4];
  philox(0, 0, 0, bits);
  EXPECT_EQ(std::vector(bits, bits + 4),
            (std::vector<std::uint32_t>{0x6627e8d5, 0xe169c58d, 0xbc57ac4c, 0x9b00dbd8}));
}

TEST(Philox, VectorLanesEqualScalarChains) {
  for (int lane = 0; lane < Lanes<float>::width; ++lane) {
    EXPECT_EQ(uniforms_of<Lanes<float>>(first_chain, lane), uniforms_of<float>(first_chain + lane, 0));
  }
  for (int lane = 0; lane < Lanes<double>::width; ++lane) {
    EXPECT_EQ(uniforms_of<Lanes<double>>(first_chain, lane), uniforms_of<double>(first_chain + lane, 0));
  }
}

#if MANYCHAIN_HAS_CUDA
TEST(Philox, CpuBitsEqualThoseOfCurandOnCuda) {
  const auto device = test::numbers_on_device(seed, first_chain, Lanes<double>::width, iteration);
  for (int lane = 0; lane < Lanes<double>::width; ++lane) {
    const auto wide = uniforms_of<Lanes<double>>(first_chain, lane);
    const auto narrow = uniforms_of<Lanes<float>>(first_chain, lane);
    for (int k = 0; k < 8; ++k) {
      EXPECT_EQ(static_cast<std::uint32_t>(wide[k] * 0x1p32), device[lane].curand_bits[k]);
      EXPECT_EQ(narrow[k], device[lane].uniforms[k]);
    }
  }
}
#endif

template <class Real>
void expect_box_muller(double tolerance) {
  for (int step = 1; step <= 1000; ++step) {
    const auto turn = static_cast<Real>(step / 1000.0);
    Lanes<Real> first(0.25);
    Lanes<Real> second(turn);
    make_normal(first, second);
    const double radius = std::sqrt(-2 * std::log(0.25));
    EXPECT_NEAR(Spread(first).values[0], -radius * std::cos(2 * math::pi * turn), tolerance);
    EXPECT_NEAR(Spread(second).values[0], -radius * std::sin(2 * math::pi * turn), tolerance);
  }
}

TEST(Stream, NormalsAreThoseOfBoxAndMuller) {
  expect_box_muller<float>(1e-6);
  expect_box_muller<double>(3e-15);
}

}  // namespace
}  // namespace mc::detail
