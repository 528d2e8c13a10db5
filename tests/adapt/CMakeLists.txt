manychain_test(adapt SOURCES algebra_test.cpp crew_test.cpp LINK manychain Eigen3::Eigen)
# It must lay matrices out as the library does.
manychain_without_avx512(adapt_tests)
