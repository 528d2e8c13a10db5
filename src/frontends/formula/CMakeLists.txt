manychain_part(formula
  SOURCES bases.cpp collinear.cpp contrasts.cpp default_priors.cpp design.cpp design_column.cpp factors.cpp formula.cpp
    frame.cpp groupings.cpp keep.cpp names.cpp outcome.cpp prior_draws.cpp prior_spec.cpp priors.cpp response.cpp stan_text.cpp terms.cpp
    tokens.cpp triangle.cpp variable.cpp
  SEPARATE families.cpp)
