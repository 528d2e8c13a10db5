manychain_part(regression
  SOURCES describe.cpp fit.cpp gibbs.cpp guesses.cpp layout.cpp
  SEPARATE cpu_kernels.cpp cpu_samplers.cpp
  CUDA cuda_kernels.cu cuda_samplers.cu)
# It joins a unit that has Eigen already.
target_sources(manychain_moves PRIVATE rotation.cpp)
