manychain_test(model
  SOURCES builder_test.cpp codes_test.cpp gaps_test.cpp gradient_test.cpp hard_test.cpp rows_test.cpp transform_test.cpp
  SEPARATE hard_models.cpp structures_cpu.cpp
  CUDA structures_cuda.cu
  LINK manychain)
