// Function qualifiers that mean the same to a C++ compiler and to nvcc.
#pragma once

#ifdef __CUDACC__
/// Marks a function that runs on both back ends.
#define MC_FN __host__ __device__ inline
#define MC_INLINE __host__ __device__ __forceinline__
#define MC_OUTLINE __host__ __device__ __noinline__
#else
#define MC_FN inline
#define MC_INLINE inline __attribute__((always_inline))
#define MC_OUTLINE __attribute__((noinline))
#endif

#ifdef __CUDA_ARCH__
#define MC_UNROLL _Pragma("unroll")
#define MC_NO_UNROLL _Pragma("unroll 1")
#elif defined(__CUDACC__)
#define MC_UNROLL
#define MC_NO_UNROLL
#else
#define MC_UNROLL _Pragma("GCC unroll 32")
#define MC_NO_UNROLL _Pragma("GCC unroll 1")
#endif
