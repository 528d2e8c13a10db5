manychain_test(compile SOURCES cache_test.cpp compile_error_test.cpp model_source_test.cpp LINK manychain::manychain)
