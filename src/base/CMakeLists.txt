manychain_part(base SOURCES digits.cpp host_memory.cpp library_file.cpp pending_file.cpp short_names.cpp
  shortage.cpp terminal_text.cpp workers.cpp LINK ${CMAKE_DL_LIBS})
