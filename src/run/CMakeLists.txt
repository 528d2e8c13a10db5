manychain_part(run
  SOURCES draw_store.cpp moments.cpp population.cpp run.cpp sampling.cpp settings.cpp verdict.cpp)
