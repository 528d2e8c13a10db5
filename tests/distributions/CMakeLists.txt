manychain_test(distributions
  SOURCES multivariate_test.cpp univariate_test.cpp
  SEPARATE catalogue_cpu.cpp
  CUDA catalogue_cuda.cu
  LINK manychain Boost::headers)
