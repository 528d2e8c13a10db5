manychain_part(tempering
  SOURCES anneal.cpp coupled.cpp exchange.cpp ladder.cpp ladder_tuning.cpp path.cpp prior_table.cpp schedule.cpp
    search.cpp simulated.cpp stones.cpp tempered_warmup.cpp tempering.cpp
  LINK Eigen3::Eigen)
manychain_without_avx512(manychain_tempering)
