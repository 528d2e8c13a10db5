manychain_test(analysis
  SOURCES against_r_test.cpp calibration_test.cpp kept_test.cpp loo_test.cpp predict_test.cpp priors_test.cpp
  LINK manychain::manychain)
target_compile_definitions(analysis_tests PRIVATE MANYCHAIN_COMMAND="$<TARGET_FILE:manychain_cli>"
  MANYCHAIN_HAS_NETCDF=$<BOOL:${MANYCHAIN_HAS_NETCDF}> MANYCHAIN_READERS_PYTHON="${PROJECT_BINARY_DIR}/python-venv/bin/python")
add_dependencies(analysis_tests manychain_cli)
