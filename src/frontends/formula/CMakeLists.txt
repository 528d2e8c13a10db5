manychain_part(formula
  SOURCES collinear.cpp contrasts.cpp default_priors.cpp design.cpp design_column.cpp family.cpp formula.cpp frame.cpp
    prior_spec.cpp priors.cpp response.cpp terms.cpp tokens.cpp triangle.cpp variable.cpp)
