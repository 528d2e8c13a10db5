manychain_part(measurements
  SOURCES chib.cpp marginals.cpp ordinates.cpp prior_draws.cpp probe.cpp returns.cpp
  LINK Eigen3::Eigen)
