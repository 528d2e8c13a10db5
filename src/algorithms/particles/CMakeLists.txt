manychain_part(particles SOURCES nested.cpp particles.cpp sequential.cpp smc.cpp LINK Eigen3::Eigen)
