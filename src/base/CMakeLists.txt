manychain_part(base SOURCES digits.cpp host_memory.cpp pending_file.cpp terminal_text.cpp workers.cpp)
