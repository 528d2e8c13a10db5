# Its archive is preferred, so that an installed tree needs no further library.
find_path(MANYCHAIN_UTF8PROC_HEADERS utf8proc.h REQUIRED)
find_library(MANYCHAIN_UTF8PROC NAMES libutf8proc.a utf8proc REQUIRED)
manychain_part(base SOURCES digits.cpp host_memory.cpp library_file.cpp pending_file.cpp short_names.cpp
  shortage.cpp terminal_text.cpp workers.cpp LINK ${CMAKE_DL_LIBS} ${MANYCHAIN_UTF8PROC})
target_include_directories(manychain_base SYSTEM PRIVATE ${MANYCHAIN_UTF8PROC_HEADERS})
