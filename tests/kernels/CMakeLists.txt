manychain_test(kernels SOURCES math_test.cpp stream_test.cpp CUDA curand_reference.cu)
