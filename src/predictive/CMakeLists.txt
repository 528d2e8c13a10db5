manychain_part(predictive SOURCES effects.cpp observed.cpp pareto.cpp regression_rows.cpp row_source.cpp)
