manychain_test(model
  SOURCES builder_test.cpp codes_test.cpp curved_test.cpp gaps_test.cpp gradient_test.cpp hard_test.cpp matrix_test.cpp rows_test.cpp
    series_test.cpp transform_test.cpp
  SEPARATE curved_cpu.cpp hard_models.cpp series_models.cpp structures_cpu.cpp
  CUDA curved_cuda.cu structures_cuda.cu
  LINK manychain)
target_compile_definitions(model_tests PRIVATE MANYCHAIN_BINARY_DIR="${PROJECT_BINARY_DIR}")
