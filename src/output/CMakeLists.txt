manychain_part(output
  SOURCES csv.cpp digits.cpp folder.cpp pending_file.cpp run_json.cpp summary_table.cpp text.cpp verdict.cpp
  LINK nlohmann_json::nlohmann_json)
target_compile_definitions(manychain_output PRIVATE MANYCHAIN_VERSION="${PROJECT_VERSION}")
