manychain_part(run
  SOURCES anneal.cpp draw_store.cpp moments.cpp population.cpp run.cpp sampling.cpp settings.cpp verdict.cpp
    goal.cpp parts.cpp pilot_log.cpp)
