manychain_part(regression
  SOURCES describe.cpp fit.cpp gibbs.cpp guesses.cpp
  SEPARATE cpu_kernels.cpp cpu_samplers.cpp
  CUDA cuda_kernels.cu cuda_samplers.cu)
