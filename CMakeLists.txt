cmake_minimum_required(VERSION 3.22)
project(manychain VERSION 0.1.0 LANGUAGES CXX
  DESCRIPTION "Markov chain Monte Carlo with thousands of chains, on CUDA and CPU vector lanes")

option(MANYCHAIN_CUDA "Build the CUDA back end where nvcc is found" ON)
option(MANYCHAIN_NATIVE "Use the vector instructions of the building machine" ON)
option(MANYCHAIN_TESTS "Build the tests" OFF)
option(MANYCHAIN_BENCH "Build the benchmarks" OFF)
option(MANYCHAIN_WERROR "Treat compiler warnings as errors" OFF)

include(GNUInstallDirs)
include(cmake/toolchain.cmake)
include(cmake/targets.cmake)

add_subdirectory(src)
include(cmake/install.cmake)
if(MANYCHAIN_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(MANYCHAIN_BENCH)
  add_subdirectory(bench)
endif()
