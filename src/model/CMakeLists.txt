manychain_part(model SOURCES blocks.cpp data.cpp describe.cpp inspector.cpp parameters.cpp part_checks.cpp starts.cpp)
