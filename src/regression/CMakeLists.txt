manychain_part(regression
  SOURCES data_alone.cpp describe.cpp fit.cpp gibbs.cpp guesses.cpp layout.cpp overriding.cpp rotation.cpp
    weighted_system.cpp)
