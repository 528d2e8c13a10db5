manychain_part(warmup
  SOURCES climb.cpp edge_probe.cpp pilots.cpp precision.cpp preconditioner.cpp rounding.cpp start.cpp tune.cpp warmup.cpp
  SEPARATE decompositions.cpp
  LINK Eigen3::Eigen)
manychain_without_avx512(manychain_warmup)
