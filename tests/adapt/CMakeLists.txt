manychain_test(adapt SOURCES algebra_test.cpp crew_test.cpp LINK manychain Eigen3::Eigen)
