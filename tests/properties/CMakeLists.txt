find_package(rapidcheck REQUIRED CONFIG)
manychain_test(properties SOURCES readers_test.cpp tables_test.cpp transforms_test.cpp writers_test.cpp
  LINK manychain::manychain rapidcheck ZLIB::ZLIB)
