manychain_part(regression
  SOURCES data_alone.cpp describe.cpp fit.cpp gibbs.cpp guesses.cpp indexed.cpp layout.cpp lowered.cpp overriding.cpp rotation.cpp
    selection.cpp tiles.cpp weighted_system.cpp)
manychain_part(regression_algebra SOURCES conjugate.cpp quadratic.cpp LINK Eigen3::Eigen)
