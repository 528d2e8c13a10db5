manychain_test(run
  SOURCES calibration_test.cpp caller_test.cpp invariance_test.cpp sums_test.cpp trouble_test.cpp
  SEPARATE cpu_kernels.cpp
  CUDA cuda_kernels.cu
  LINK manychain)
