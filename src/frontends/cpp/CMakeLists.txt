manychain_part(cpp
  SOURCES blocks.cpp checks.cpp data.cpp describe.cpp draw_test.cpp edges.cpp gaps.cpp generated.cpp indicators.cpp indices.cpp
    inspector.cpp inverse.cpp parameters.cpp part_checks.cpp shares.cpp split.cpp starts.cpp tiles.cpp)
