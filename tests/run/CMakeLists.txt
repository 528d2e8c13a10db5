manychain_test(run
  SOURCES calibration_test.cpp caller_test.cpp invariance_test.cpp sums_test.cpp trouble_test.cpp
    coverage_test.cpp efficiency_test.cpp goal_test.cpp mixing_test.cpp moments_test.cpp pointer_test.cpp
    progress_test.cpp trace_test.cpp
  SEPARATE cpu_kernels.cpp prior_target.cpp
  CUDA cuda_kernels.cu
  LINK manychain)
