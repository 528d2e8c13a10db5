manychain_test(stan
  SOURCES errors_test.cpp forms_test.cpp generated_test.cpp language_test.cpp library_test.cpp
    random_programs_test.cpp sampling_test.cpp tuples_test.cpp
  LINK manychain::manychain)
target_compile_definitions(stan_tests PRIVATE MANYCHAIN_COMMAND="$<TARGET_FILE:manychain_cli>" MANYCHAIN_BINARY_DIR="${PROJECT_BINARY_DIR}")
add_dependencies(stan_tests manychain_cli)
