manychain_test(batched SOURCES bounds_test.cpp model_test.cpp SEPARATE fused.cpp schools_cpu.cpp CUDA schools_cuda.cu
  LINK manychain)
