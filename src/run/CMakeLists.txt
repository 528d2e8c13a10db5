manychain_part(run
  SOURCES anneal.cpp batch_reader.cpp bound_model.cpp
    checkpoints.cpp conclusion.cpp draw_store.cpp goal.cpp identity.cpp member.cpp moments.cpp parts.cpp
    pilot_log.cpp plan.cpp population.cpp results.cpp run.cpp sampling.cpp settings.cpp spool.cpp stored_draws.cpp
    moment_analysis.cpp ratio_test.cpp stopping.cpp verdict.cpp)
