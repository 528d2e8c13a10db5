manychain_part(regression
  SOURCES describe.cpp fit.cpp guesses.cpp
  SEPARATE cpu_kernels.cpp
  CUDA cuda_kernels.cu)
