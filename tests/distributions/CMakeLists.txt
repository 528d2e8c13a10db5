manychain_test(distributions
  SOURCES density_edges_test.cpp function_edges_test.cpp implicit_test.cpp multivariate_test.cpp univariate_test.cpp
  SEPARATE catalogue_cpu.cpp
  CUDA catalogue_cuda.cu
  LINK manychain Boost::headers)
