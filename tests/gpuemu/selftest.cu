// Checks the interpreter against host results: device maths, Thrust, CUB, cuRAND, and the faults it reports.
#include <cooperative_groups.h>
#include <cooperative_groups/reduce.h>
#include <curand.h>
#include <curand_kernel.h>
#include <thrust/binary_search.h>
#include <thrust/copy.h>
#include <thrust/count.h>
#include <thrust/device_vector.h>
#include <thrust/extrema.h>
#include <thrust/host_vector.h>
#include <thrust/inner_product.h>
#include <thrust/scan.h>
#include <thrust/sequence.h>
#include <thrust/sort.h>
#include <thrust/transform_reduce.h>

#include <algorithm>
#include <cstdio>
#include <cub/cub.cuh>
#include <numeric>
#include <random>
#include <string>

int passed = 0, failed = 0;
void check(bool ok, const std::string& what) {
  ++(ok ? passed : failed);
  if (!ok) std::printf("FAILED: %s\n", what.c_str());
}
template <class T>
T* raw(thrust::device_vector<T>& v) {
  return thrust::raw_pointer_cast(v.data());
}

constexpr int function_count = 30;
template <class T>
__host__ __device__ __noinline__ T apply(int k, T x) {
  switch (k) {
    case 0: return exp(x);
    case 1: return log(fabs(x));
    case 2: return log1p(fabs(x));
    case 3: return expm1(x);
    case 4: return sin(x);
    case 5: return cos(x * 65536);
    case 6: return tan(x);
    case 7: return atan2(x, T(0.7));
    case 8: return tanh(x);
    case 9: return erf(x);
    case 10: return erfc(x);
    case 11: return lgamma(fabs(x) + 3);
    case 12: return tgamma(fabs(x));
    case 13: return pow(fabs(x), T(1.37));
    case 14: return sqrt(fabs(x));
    case 15: return cbrt(x);
    case 16: return floor(x);
    case 17: return round(x);
    case 18: return fmod(x, T(0.3));
    case 19: return asinh(x);
    case 20: return hypot(x, T(2));
    case 21: return ldexp(x, 5);
    case 22: return T((long long)(x * 1000) % 7);
    case 23: return copysign(T(2), x);
    case 24: return fmin(x, T(1));
    case 25: return exp2(x);
    case 26: return log10(fabs(x));
    case 27: return acos(x / 16);
    case 28:
      return T((unsigned __int128)(unsigned long long)(fabs(x) * 1024) * 0x9E3779B97F4A7C15ULL / 1000003 %
               1024);
    default: return sin(x * T(1ULL << 40));
  }
}
template <class T>
__global__ void functions(const T* x, T* y, int n) {
  const int i = blockIdx.x * blockDim.x + threadIdx.x;
  if (i < n) y[i] = apply(i % function_count, x[i]);
}
template <class T>
void test_functions(double tolerance) {
  std::mt19937 rng(1);
  std::vector<T> x(30000);
  for (T& v : x) v = std::uniform_real_distribution<T>(-8, 8)(rng);
  thrust::device_vector<T> in(x.begin(), x.end()), out(x.size());
  functions<<<(x.size() + 99) / 100, 100>>>(raw(in), raw(out), x.size());
  const thrust::host_vector<T> y = out;
  for (int k = 0; k < function_count; ++k) {
    bool ok = true;
    for (size_t i = k; i < x.size(); i += function_count)
      ok &= std::abs(y[i] - apply(k, x[i])) <= tolerance * std::abs(apply(k, x[i]));
    check(ok, "function " + std::to_string(k) + " at " + std::to_string(sizeof(T)) + " bytes");
  }
}

template <class T>
void test_thrust(int n) {
  std::mt19937 rng(2);
  std::vector<T> h(n), want(n);
  for (T& v : h) v = T(int(rng() % 201) - 100);
  thrust::device_vector<T> d(h.begin(), h.end()), out(n);
  auto same = [](const thrust::host_vector<T>& a, const std::vector<T>& b) {
    return std::equal(b.begin(), b.end(), a.begin());
  };
  check(thrust::reduce(d.begin(), d.end()) == std::accumulate(h.begin(), h.end(), T(0)), "reduce");
  check(
      thrust::max_element(d.begin(), d.end()) - d.begin() == std::max_element(h.begin(), h.end()) - h.begin(),
      "max_element");
  thrust::inclusive_scan(d.begin(), d.end(), out.begin());
  std::partial_sum(h.begin(), h.end(), want.begin());
  check(same(out, want), "scan");
  auto positive = [] __host__ __device__(T v) { return v > 0; };
  out.resize(thrust::copy_if(d.begin(), d.end(), out.begin(), positive) - out.begin());
  want.resize(std::copy_if(h.begin(), h.end(), want.begin(), positive) - want.begin());
  check(out.size() == want.size() && same(out, want), "copy_if");
  out = d;
  thrust::sort(out.begin(), out.end(), [] __host__ __device__(T a, T b) { return a < b; });
  thrust::device_vector<int> order(n);
  thrust::sequence(order.begin(), order.end());
  thrust::sort_by_key(d.begin(), d.end(), order.begin());
  const T least = h[order[0]];
  std::sort(h.begin(), h.end());
  check(same(d, h) && least == h[0], "radix sort");
  check(same(out, h), "merge sort");
  thrust::device_vector<T> keys(n), sums(n);
  thrust::reduce_by_key(d.begin(), d.end(), d.begin(), keys.begin(), sums.begin());
  check(T(sums[0]) == h[0] * std::count(h.begin(), h.end(), h[0]), "reduce_by_key");
}

__constant__ int weights[4];
__global__ void cooperate(double* out, int* tally) {
  namespace cg = cooperative_groups;
  using Reduce = cub::BlockReduce<double, 256>;
  __shared__ Reduce::TempStorage storage;
  extern __shared__ int mirror[];
  mirror[threadIdx.x] = threadIdx.x;
  const int odd = __syncthreads_count(threadIdx.x & 1);
  const double sum = Reduce(storage).Sum(double(mirror[255 - threadIdx.x] * weights[threadIdx.x % 4]));
  const int tile =
      cg::reduce(cg::tiled_partition<8>(cg::this_thread_block()), int(threadIdx.x), cg::plus<int>());
  if (threadIdx.x == 0) atomicAdd(out, sum);
  if (threadIdx.x == 9) atomicAdd(tally, odd + tile);
}
void test_cooperation() {
  const int w[4] = {1, 2, 3, 4};
  cudaMemcpyToSymbol(weights, w, sizeof w);
  thrust::device_vector<double> sum(1);
  thrust::device_vector<int> tally(1);
  cooperate<<<3, 256, 1024>>>(raw(sum), raw(tally));
  double want = 0;
  for (int t = 0; t < 256; ++t) want += 3 * (255 - t) * w[t % 4];
  check(sum[0] == want && tally[0] == 3 * (128 + 92), "block cooperation");
}

template <class State>
__global__ void draw(unsigned* bits, double* moments) {
  State s;
  const int i = blockIdx.x * blockDim.x + threadIdx.x;
  curand_init(42, i, 0, &s);
  bits[i] = curand(&s);
  for (int k = 0; k < 200; ++k) {
    const double a = curand_normal(&s), b = curand_normal_double(&s);
    atomicAdd(moments, a * a);
    atomicAdd(moments + 1, b * b);
    atomicAdd(moments + 2, curand_uniform_double(&s) * 2);
    atomicAdd(moments + 3, curand_poisson(&s, 80) / 80.0);
  }
}
template <class State>
void test_curand(curandRngType_t type, int stride) {
  thrust::device_vector<unsigned> bits(256);
  thrust::device_vector<double> moments(4);
  draw<State><<<2, 128>>>(raw(bits), raw(moments));
  curandGenerator_t host;
  std::vector<unsigned> want(256 * stride);
  curandCreateGeneratorHost(&host, type);
  curandSetPseudoRandomGeneratorSeed(host, 42);
  curandGenerate(host, want.data(), want.size());
  bool ok = true;
  for (int i = 0; i < 256; ++i) ok &= bits[i] == want[i * stride];
  check(ok, "cuRAND device bits equal the host generator's");
  for (int k = 0; k < 4; ++k)
    check(std::abs(moments[k] / 51200 - 1) < 0.03, "cuRAND moment " + std::to_string(k));
}

__global__ void poke(char* p) { *reinterpret_cast<int*>(p) = 1; }
void test_faults() {
  char *device, *pinned, host[8];
  for (int k = 0; k < 4; ++k) {
    cudaMalloc(&device, 16);
    poke<<<1, 1>>>(k == 0 ? device + 12 : k == 1 ? device + 16 : k == 2 ? device + 2 : host);
    check((cudaDeviceSynchronize() == cudaSuccess) == (k == 0), "fault " + std::to_string(k));
    cudaDeviceReset();
  }
  cudaStream_t stream;
  cudaStreamCreate(&stream);
  cudaMallocHost(&pinned, 16);
  cudaMemset(device, 7, 16);
  cudaMemcpyAsync(pinned, device, 16, cudaMemcpyDeviceToHost, stream);
  const bool early = pinned[0] == 7;
  cudaStreamSynchronize(stream);
  check(!early && pinned[0] == 7, "an asynchronous copy arrives at the wait");
  check(cudaMalloc(&device, 1ULL << 35) == cudaErrorMemoryAllocation, "out of memory");
}

int main() {
  test_functions<float>(2e-6);
  test_functions<double>(4e-15);
  for (int n : {33, 50001}) {
    test_thrust<float>(n);
    test_thrust<double>(n);
    test_thrust<int>(n);
  }
  test_cooperation();
  test_curand<curandStatePhilox4_32_10_t>(CURAND_RNG_PSEUDO_PHILOX4_32_10, 4);
  test_curand<curandStateXORWOW_t>(CURAND_RNG_PSEUDO_XORWOW, 1);
  test_faults();
  std::printf("%d passed, %d failed\n", passed, failed);
  return failed != 0;
}
