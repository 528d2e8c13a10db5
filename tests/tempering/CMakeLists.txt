manychain_test(tempering
  SOURCES evidence_test.cpp options_test.cpp path_test.cpp swap_test.cpp
  SEPARATE cpu_kernels.cpp
  CUDA cuda_kernels.cu
  LINK manychain)
