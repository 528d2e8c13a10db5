find_package(benchmark REQUIRED)

add_executable(hand_kernel)
manychain_configure(hand_kernel SEPARATE hand_kernel.cpp)
# Its loops rely on the compiler to unroll them.
set_source_files_properties(hand_kernel.cpp PROPERTIES COMPILE_OPTIONS -O3)

add_executable(gradient_cost)
manychain_configure(gradient_cost SEPARATE gradient_cost.cpp LINK manychain benchmark::benchmark_main)
target_include_directories(gradient_cost PRIVATE ${PROJECT_SOURCE_DIR}/examples)

add_executable(perfect_speed EXCLUDE_FROM_ALL)
manychain_configure(perfect_speed SEPARATE perfect_speed.cpp LINK manychain)
target_compile_definitions(perfect_speed PRIVATE MANYCHAIN_ISING="${PROJECT_SOURCE_DIR}/examples/ising.hpp")

add_executable(jump_speed EXCLUDE_FROM_ALL)
manychain_configure(jump_speed SEPARATE jump_speed.cpp LINK manychain)

add_executable(spin_speed EXCLUDE_FROM_ALL)
manychain_configure(spin_speed SEPARATE spin_speed.cpp LINK manychain)
target_include_directories(spin_speed PRIVATE ${PROJECT_SOURCE_DIR}/examples)

add_test(NAME TemperingBenchmark.RunsAtItsQuickSize
  COMMAND python3 -m tempered.measure --quick --only liang_wong ising eggbox shells log_gamma spike_6 rosenbrock)
set_tests_properties(TemperingBenchmark.RunsAtItsQuickSize PROPERTIES TIMEOUT 1800 ENVIRONMENT
  "MANYCHAIN_BUILD=${PROJECT_BINARY_DIR};PYTHONPATH=${CMAKE_CURRENT_SOURCE_DIR};PYTHONDONTWRITEBYTECODE=1;XDG_CACHE_HOME=${PROJECT_BINARY_DIR}/test-cache")

if(TARGET gpuemu)
  add_test(NAME KernelCounts.DoNotGrowOnCuda COMMAND python3 ${CMAKE_CURRENT_SOURCE_DIR}/gpu_counts.py)
  set_tests_properties(KernelCounts.DoNotGrowOnCuda PROPERTIES LABELS cuda TIMEOUT 1800 COST 1000
    ENVIRONMENT "MANYCHAIN_BUILD=${PROJECT_BINARY_DIR};CUDACXX=${CMAKE_CUDA_COMPILER}")
endif()
