# Each file joins the unit that already reads its headers, which is most of a small file's cost.
target_sources(manychain_model PRIVATE checks.cpp indicators.cpp inverse.cpp)
target_sources(manychain_moves PRIVATE quadratic.cpp returns.cpp)
target_sources(manychain_regression PRIVATE selection.cpp)
