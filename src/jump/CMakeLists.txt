# Each file joins the unit that already reads its headers, which is most of a small file's cost.
target_sources(manychain_model PRIVATE checks.cpp indicators.cpp inverse.cpp)
target_sources(manychain_moves PRIVATE cloud.cpp quadratic.cpp returns.cpp)
target_sources(manychain_regression PRIVATE selection.cpp)
target_sources(manychain_report PRIVATE model_table.cpp)
