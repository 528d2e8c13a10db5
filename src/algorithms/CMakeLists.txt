manychain_part(mcmc SOURCES algorithm.cpp mcmc/climb.cpp mcmc/mcmc.cpp mcmc/straighten.cpp mcmc/tune.cpp
  LINK Eigen3::Eigen)
add_subdirectory(mixture)
add_subdirectory(particles)
add_subdirectory(perfect)
add_subdirectory(tempering)
