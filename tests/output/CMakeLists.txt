manychain_test(output SOURCES files_test.cpp formats_test.cpp readers_test.cpp round_trip_test.cpp table_test.cpp
  LINK manychain::manychain nlohmann_json::nlohmann_json)
target_compile_definitions(output_tests PRIVATE MANYCHAIN_HAS_NETCDF=$<BOOL:${MANYCHAIN_HAS_NETCDF}>
  MANYCHAIN_READERS_PYTHON="${PROJECT_BINARY_DIR}/python-venv/bin/python")
