manychain_test(examples SOURCES edges_test.cpp examples_test.cpp field_test.cpp linking_test.cpp manual_reference_test.cpp manual_test.cpp
  multimodal_test.cpp physics_test.cpp samplers_test.cpp resume_test.cpp LINK manychain Boost::headers nlohmann_json::nlohmann_json)
target_compile_definitions(examples_tests PRIVATE
  MANYCHAIN_COMMAND="$<TARGET_FILE:manychain_cli>"
  MANYCHAIN_BINARY_DIR="${PROJECT_BINARY_DIR}"
  MANYCHAIN_CMAKE="${CMAKE_COMMAND}"
  MANYCHAIN_CXX="${CMAKE_CXX_COMPILER}"
  MANYCHAIN_LIBRARY="$<TARGET_FILE:manychain>"
  MANYCHAIN_NVCC="${CMAKE_CUDA_COMPILER}")
if(MANYCHAIN_HAS_MPI)
  target_compile_definitions(examples_tests PRIVATE MANYCHAIN_MPIRUN="${MPIEXEC_EXECUTABLE}")
endif()
add_dependencies(examples_tests manychain_cli)
