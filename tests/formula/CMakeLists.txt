manychain_test(formula SOURCES design_test.cpp limits_test.cpp priors_test.cpp LINK manychain_data manychain_formula)
