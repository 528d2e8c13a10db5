manychain_part(data
  SOURCES data.cpp encoding.cpp layout.cpp levels.cpp numbers.cpp plain_number.cpp records.cpp stan_json.cpp
    stray_words.cpp table.cpp table_reader.cpp text.cpp
  LINK nlohmann_json::nlohmann_json ZLIB::ZLIB)
