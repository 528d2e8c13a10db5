manychain_part(mixture SOURCES clusters.cpp mixture.cpp modes.cpp peaks.cpp LINK Eigen3::Eigen)
