manychain_part(options SOURCES table.cpp)
