# A project that links an installed manychain:
#   cmake -S examples/linking -B linking -DCMAKE_PREFIX_PATH=PREFIX && cmake --build linking
cmake_minimum_required(VERSION 3.22)
project(linking LANGUAGES CXX)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()

find_package(manychain REQUIRED)

add_executable(on_cpu on_cpu.cpp)
target_link_libraries(on_cpu PRIVATE manychain::manychain)
# The model's vector lanes are as wide as the instructions that this file is compiled for.
target_compile_options(on_cpu PRIVATE -march=native)

include(CheckLanguage)
check_language(CUDA)
if(CMAKE_CUDA_COMPILER)
  if(NOT DEFINED CMAKE_CUDA_ARCHITECTURES)
    set(CMAKE_CUDA_ARCHITECTURES 75)
  endif()
  set(CMAKE_CUDA_RUNTIME_LIBRARY Shared)  # the runtime that manychain itself uses
  enable_language(CUDA)
  add_executable(on_gpu on_gpu.cu)
  target_link_libraries(on_gpu PRIVATE manychain::manychain)
endif()
