manychain_part(diagnostics
  SOURCES autocovariance.cpp batch_means.cpp burn_in.cpp chains.cpp ess.cpp limits.cpp lookup.cpp marginals.cpp
          mixing.cpp patterns.cpp raftery_lewis.cpp ranks.cpp rhat.cpp sort.cpp spectrum.cpp status.cpp stored.cpp
          tails.cpp
  SEPARATE multivariate.cpp
  LINK Eigen3::Eigen Boost::headers)
