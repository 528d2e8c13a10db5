manychain_part(data
  SOURCES amounts.cpp codes.cpp complete_rows.cpp data.cpp dates.cpp doubts.cpp encoding.cpp gzip.cpp header.cpp
    json_table.cpp kept.cpp layout.cpp levels.cpp numbers.cpp plain_number.cpp r_dump.cpp records.cpp stan_json.cpp stray_words.cpp
    table.cpp table_columns.cpp table_reader.cpp text.cpp totals.cpp unicode.cpp
  LINK nlohmann_json::nlohmann_json ZLIB::ZLIB ${MANYCHAIN_UTF8PROC})
target_include_directories(manychain_data SYSTEM PRIVATE ${MANYCHAIN_UTF8PROC_HEADERS})
