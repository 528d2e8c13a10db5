# The PTX interpreter, as gpuemu/libcudart.so.13 in the build folder. ./run builds this folder alone.
cmake_minimum_required(VERSION 3.22)
if(CMAKE_SOURCE_DIR STREQUAL CMAKE_CURRENT_SOURCE_DIR)
  project(gpuemu LANGUAGES CXX)
  option(MANYCHAIN_NATIVE "Use the vector instructions of the building machine" ON)
  find_package(CUDAToolkit 13...<14 REQUIRED)
elseif(NOT MANYCHAIN_HAS_CUDA)
  return()
elseif(NOT CUDAToolkit_VERSION_MAJOR EQUAL 13)
  message(STATUS "manychain: the PTX interpreter needs CUDA 13, so the tests labelled cuda need a GPU")
  return()
endif()

add_library(gpuemu SHARED
  src/access.cpp src/arithmetic.cpp src/builtins.cpp src/collective.cpp src/contexts.cpp src/decode.cpp
  src/devices.cpp src/execute.cpp src/fatbin.cpp src/floating.cpp src/integer.cpp src/launch.cpp src/memory.cpp
  src/module.cpp src/order.cpp src/report.cpp src/streams.cpp src/tensor.cpp)
set_target_properties(gpuemu PROPERTIES
  OUTPUT_NAME cudart SUFFIX .so.13 LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/gpuemu
  CXX_STANDARD 20 CXX_VISIBILITY_PRESET hidden UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0
  LINK_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/symbols.map)
# Optimised in every build type. Each instruction rounds once, in the mode that it names.
target_compile_options(gpuemu PRIVATE
  -O3 -Wall -ffp-contract=off -frounding-math -fno-math-errno -fno-strict-aliasing
  $<$<BOOL:${MANYCHAIN_NATIVE}>:-march=native> $<$<BOOL:${MANYCHAIN_WERROR}>:-Werror>)
target_include_directories(gpuemu SYSTEM PRIVATE ${CUDAToolkit_INCLUDE_DIRS})
target_link_options(gpuemu PRIVATE LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/symbols.map,-z,nodelete)
target_link_libraries(gpuemu PRIVATE ${CMAKE_DL_LIBS})
# It stands in for the driver too.
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/gpuemu)
file(CREATE_LINK libcudart.so.13 ${PROJECT_BINARY_DIR}/gpuemu/libcuda.so.1 SYMBOLIC)
# clang-tidy looks for its settings above the unity unit, which lies in the build folder.
configure_file(.clang-tidy .clang-tidy COPYONLY)

if(MANYCHAIN_HAS_CUDA)
  manychain_test(gpuemu SOURCES labels_test.cpp CUDA strictness_test.cu LINK CUDA::cudart)
  add_dependencies(gpuemu_tests gpuemu)

  # Its Thrust sorts are slow to compile, so only `scripts/test --all` builds it. It never runs on a
  # GPU, as it checks the faults that the interpreter reports.
  add_executable(gpuemu_selftest EXCLUDE_FROM_ALL selftest.cu)
  set_target_properties(gpuemu_selftest PROPERTIES CUDA_ARCHITECTURES 75-virtual)
  target_compile_options(gpuemu_selftest PRIVATE --extended-lambda
    $<$<BOOL:${MANYCHAIN_WERROR}>:-Werror=all-warnings>)
  target_link_libraries(gpuemu_selftest PRIVATE CUDA::cudart CUDA::curand)
  add_dependencies(gpuemu_selftest gpuemu)
  add_dependencies(slow_tests gpuemu_selftest)
  add_test(NAME Interpreter.SlowSelftest
    COMMAND sh -c "test -x \"$0\" || exit 77; exec \"$0\"" $<TARGET_FILE:gpuemu_selftest>)
  set_tests_properties(Interpreter.SlowSelftest PROPERTIES LABELS slow SKIP_RETURN_CODE 77 TIMEOUT 1800
    ENVIRONMENT_MODIFICATION "LD_LIBRARY_PATH=path_list_prepend:${PROJECT_BINARY_DIR}/gpuemu")
endif()
