manychain_test(stan
  SOURCES errors_test.cpp forms_test.cpp generated_test.cpp language_test.cpp large_test.cpp library_test.cpp
    random_programs_test.cpp sampling_test.cpp tuples_test.cpp
  SEPARATE jit_test.cpp
  LINK manychain::manychain)
if(MANYCHAIN_NATIVE AND CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  target_sources(stan_tests PRIVATE jit_avx2_test.cpp)
  set_source_files_properties(jit_avx2_test.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON COMPILE_OPTIONS -mno-avx512f)
endif()
target_compile_definitions(stan_tests PRIVATE MANYCHAIN_COMMAND="$<TARGET_FILE:manychain_cli>" MANYCHAIN_BINARY_DIR="${PROJECT_BINARY_DIR}")
add_dependencies(stan_tests manychain_cli)
