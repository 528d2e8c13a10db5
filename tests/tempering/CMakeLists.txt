manychain_test(tempering
  SOURCES evidence_test.cpp options_test.cpp particles_test.cpp path_test.cpp reference_test.cpp swap_test.cpp
    wrong_variants_test.cpp
  SEPARATE cpu_kernels.cpp
  CUDA cuda_kernels.cu
  LINK manychain Eigen3::Eigen)
