manychain_part(batched SOURCES batched.cpp stages.cpp)
