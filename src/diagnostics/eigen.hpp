// The parts of Eigen that the diagnostics use.
#pragma once

// GCC 12 takes the deliberately undefined vectors in its own AVX-512 intrinsics for a mistake.
#pragma GCC diagnostic push
#ifndef __clang__
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#pragma GCC diagnostic ignored "-Wuninitialized"
#endif
#include <Eigen/Cholesky>
#include <Eigen/Core>
#include <unsupported/Eigen/FFT>
#pragma GCC diagnostic pop
