manychain_part(files
  SOURCES arrays.cpp cbor.cpp csv.cpp csv_reader.cpp exported_rows.cpp figures.cpp folder.cpp folder_lock.cpp inputs_file.cpp loo_table.cpp model_table.cpp netcdf.cpp
    read_fit.cpp run_json.cpp stan_writer.cpp summary_table.cpp trace_file.cpp verdict.cpp
  LINK nlohmann_json::nlohmann_json ${CMAKE_DL_LIBS})
target_compile_definitions(manychain_files PRIVATE MANYCHAIN_VERSION="${PROJECT_VERSION}")
if(MANYCHAIN_HAS_NETCDF)
  target_compile_definitions(manychain_files PRIVATE MANYCHAIN_NETCDF_FILE="${netcdf_file}")
  target_include_directories(manychain_files SYSTEM PRIVATE ${NETCDF_HEADERS})
endif()
