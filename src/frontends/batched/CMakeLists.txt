manychain_part(batched SOURCES batched.cpp)
