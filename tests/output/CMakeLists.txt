manychain_test(output SOURCES files_test.cpp table_test.cpp LINK manychain::manychain nlohmann_json::nlohmann_json)
