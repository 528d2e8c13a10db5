manychain_part(mcmc SOURCES algorithm.cpp mcmc/climb.cpp mcmc/mcmc.cpp mcmc/straighten.cpp mcmc/tune.cpp
  LINK Eigen3::Eigen)
manychain_without_avx512(manychain_mcmc)
add_subdirectory(perfect)
add_subdirectory(tempering)
