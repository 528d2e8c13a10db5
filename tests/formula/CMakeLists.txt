manychain_test(formula SOURCES categories_test.cpp design_test.cpp limits_test.cpp priors_test.cpp triangle_test.cpp
  LINK manychain::manychain)
