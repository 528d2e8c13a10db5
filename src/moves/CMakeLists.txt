manychain_part(moves
  SOURCES block_cloud.cpp catalogue.cpp chib.cpp choice.cpp conjugate.cpp marginals.cpp ordinates.cpp part_tuner.cpp
    points.cpp probe.cpp references.cpp sampler_tuner.cpp suitability.cpp
  LINK Eigen3::Eigen)
manychain_without_avx512(manychain_moves)
