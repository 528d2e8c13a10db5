manychain_test(regression
  SOURCES density_test.cpp groups_test.cpp many_groups_test.cpp overriding_test.cpp posterior_test.cpp
    precision_test.cpp reference_test.cpp rows_test.cpp
  LINK manychain)
