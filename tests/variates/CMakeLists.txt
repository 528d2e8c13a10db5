# All that calls the variates is optimised, since the linker keeps one copy of each.
manychain_test(variates
  SOURCES distribution_test.cpp
  SEPARATE draw_cpu.cpp edges_test.cpp
  CUDA draw_cuda.cu
  LINK Boost::headers)
