manychain_test(jump
  SOURCES checks_test.cpp command_test.cpp jumps_test.cpp selection_test.cpp
  SEPARATE cpu_kernels.cpp
  CUDA cuda_kernels.cu
  LINK manychain)
target_compile_definitions(jump_tests PRIVATE
  MANYCHAIN_COMMAND="$<TARGET_FILE:manychain_cli>" MANYCHAIN_BINARY_DIR="${PROJECT_BINARY_DIR}")
add_dependencies(jump_tests manychain_cli)
