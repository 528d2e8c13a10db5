manychain_part(formula
  SOURCES collinear.cpp contrasts.cpp default_priors.cpp design.cpp family.cpp formula.cpp frame.cpp prior_spec.cpp
    priors.cpp terms.cpp tokens.cpp variable.cpp)
