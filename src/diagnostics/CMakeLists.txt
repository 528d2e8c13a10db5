manychain_part(diagnostics
  SOURCES autocovariance.cpp batch_means.cpp chains.cpp ess.cpp lookup.cpp ranks.cpp rhat.cpp stored.cpp
          tails.cpp
  SEPARATE multivariate.cpp
  LINK Eigen3::Eigen Boost::headers)
