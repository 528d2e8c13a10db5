manychain_part(run
  SOURCES anneal.cpp batch_reader.cpp bound_model.cpp checkpoints.cpp conclusion.cpp draw_store.cpp evaluate_at.cpp format_1.cpp generated.cpp
    goal.cpp identity.cpp moment_analysis.cpp moments.cpp necks.cpp parts.cpp pilot_log.cpp plan.cpp
    population.cpp preparation.cpp
    rank_runner.cpp ratio_test.cpp results.cpp run.cpp sampling.cpp settings.cpp sizes.cpp spool.cpp stopping.cpp
    stored_draws.cpp verdict.cpp write_files.cpp)
