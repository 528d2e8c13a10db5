// Function qualifiers that mean the same to a C++ compiler and to nvcc.
#pragma once

/// Marks a function that runs on both back ends.
#ifdef __CUDACC__
#define MC_FN __host__ __device__ inline
#else
#define MC_FN inline
#endif

/// Keeps a function out of line, and leaves what it calls to the compiler.
#define MC_NOINLINE MC_FN __attribute__((noinline))

// MC_OUTLINE compiles a large function once, with all that it calls melted into it. MC_CPU_OUTLINE
// does so on the CPU alone: on a GPU, a call would move its object from constant to local memory.
// MC_ON_HOST holds a statement that only the host runs: a check that throws, say.
#ifdef __CUDA_ARCH__
#define MC_INLINE __host__ __device__ __forceinline__
#define MC_OUTLINE MC_NOINLINE
#define MC_CPU_OUTLINE MC_INLINE
#define MC_ON_HOST(...) static_cast<void>(0)
#define MC_UNROLL _Pragma("unroll")
#define MC_NO_UNROLL _Pragma("unroll 1")
#define MC_PRAGMA(text) _Pragma(#text)
#define MC_GPU_UNROLL(count) MC_PRAGMA(unroll(count))
#else
// Forcing each function inline would have the compiler optimise it again at every level of the nest.
#define MC_INLINE MC_FN
#ifdef __clang__
#define MC_OUTLINE MC_FN __attribute__((noinline, flatten))
#else
// GCC does not flatten a clone.
#define MC_OUTLINE MC_FN __attribute__((noinline, noclone, flatten))
#endif
#define MC_CPU_OUTLINE MC_OUTLINE
#define MC_ON_HOST(...) __VA_ARGS__
#ifdef __CUDACC__
#define MC_UNROLL
#else
#define MC_UNROLL _Pragma("GCC unroll 32")
#endif
#define MC_NO_UNROLL
#define MC_GPU_UNROLL(count)
#endif
