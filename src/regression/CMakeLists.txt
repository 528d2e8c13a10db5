manychain_part(regression SOURCES describe.cpp fit.cpp gibbs.cpp guesses.cpp layout.cpp)
# It joins a unit that has Eigen already.
target_sources(manychain_moves PRIVATE rotation.cpp)
