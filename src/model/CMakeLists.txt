manychain_part(model SOURCES data.cpp describe.cpp inspector.cpp parameters.cpp starts.cpp)
