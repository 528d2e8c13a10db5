manychain_part(model
  SOURCES blocks.cpp data.cpp describe.cpp draw_test.cpp edges.cpp gaps.cpp indices.cpp inspector.cpp parameters.cpp
    part_checks.cpp starts.cpp)
