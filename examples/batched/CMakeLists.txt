# Likelihoods that take all chains at once, on a GPU:
#   cmake -S examples/batched -B batched -DCMAKE_PREFIX_PATH=PREFIX && cmake --build batched
cmake_minimum_required(VERSION 3.22)
if(NOT DEFINED CMAKE_CUDA_ARCHITECTURES)
  set(CMAKE_CUDA_ARCHITECTURES 75)
endif()
set(CMAKE_CUDA_RUNTIME_LIBRARY Shared)  # the runtime that manychain itself uses
project(batched LANGUAGES CXX CUDA)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()

find_package(manychain REQUIRED)
find_package(CUDAToolkit REQUIRED)

add_executable(with_kernel with_kernel.cu)
target_link_libraries(with_kernel PRIVATE manychain::manychain)

if(TARGET CUDA::cublas)
  add_executable(with_cublas with_cublas.cu)
  target_link_libraries(with_cublas PRIVATE manychain::manychain CUDA::cublas)
endif()
