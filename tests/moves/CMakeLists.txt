manychain_test(moves
  SOURCES checks_test.cpp composition_test.cpp invariance_test.cpp ordinates_test.cpp second_estimate_test.cpp regression_test.cpp
    scaling_test.cpp
  SEPARATE cpu_kernels.cpp
  CUDA cuda_kernels.cu
  LINK manychain)
# It is the one test file that needs Eigen.
add_library(moves_stepper OBJECT)
manychain_configure(moves_stepper SOURCES stepper.cpp LINK Eigen3::Eigen)
set_target_properties(moves_stepper PROPERTIES MANYCHAIN_IS_TEST ON)
target_include_directories(moves_stepper PRIVATE ${PROJECT_SOURCE_DIR}/tests)
target_link_libraries(moves_tests PRIVATE moves_stepper)
