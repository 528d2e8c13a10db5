manychain_test(perfect
  SOURCES checks_test.cpp draws_test.cpp ising_test.cpp
  SEPARATE cpu_kernels.cpp
  CUDA cuda_kernels.cu
  LINK manychain)
target_compile_definitions(perfect_tests PRIVATE
  MANYCHAIN_COMMAND="$<TARGET_FILE:manychain_cli>"
  MANYCHAIN_BINARY_DIR="${PROJECT_BINARY_DIR}")
add_dependencies(perfect_tests manychain_cli)
