manychain_part(tempering
  SOURCES anneal.cpp bridge.cpp coupled.cpp exchange.cpp ladder.cpp ladder_sums.cpp ladder_tuning.cpp leg.cpp
    leg_tuning.cpp mixture_moves.cpp path.cpp prior_table.cpp schedule.cpp second_estimate.cpp
    simulated.cpp stones.cpp tempered_warmup.cpp tempering.cpp
  LINK Eigen3::Eigen)
