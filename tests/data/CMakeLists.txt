manychain_test(data
  SOURCES data_test.cpp doubts_test.cpp file_forms_test.cpp json_table_test.cpp limits_test.cpp plain_number_test.cpp r_dump_test.cpp
    table_test.cpp
  LINK manychain_data ZLIB::ZLIB)
