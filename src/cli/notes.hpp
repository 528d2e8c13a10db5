// The notes and examples that end each --help, and each part of the man page. Indented lines are kept as they
// are.
#pragma once

namespace mc::cli {

inline constexpr const char* main_notes = R"help(Examples:
  manychain fit data.csv 'weight ~ height + sex'
  manychain run eight_schools.hpp schools.json --output out
  manychain summary out --all
  manychain fit --help

Exit status:
  0         done, and converged
  1         failed while running
  2         bad usage or input; nothing was written
  3         done, but not to be trusted: the warnings say why, and what to try
  130, 143  interrupted; `manychain resume` carries on)help";

inline constexpr const char* fit_notes = R"help(Formulas are R's:
  a + b   a:b   a*b   (a + b)^2   0 + a   .   `a name`   offset(a)
  log(a + 1)   I(a^2)   factor(a)   scale(a)   poly(a, 2)   s(a)
  (1 | g)   (a | g)   (a || g)   (1 | g/h)
  cbind(successes, failures) ~   y | weights(w) ~   y | cens(side) ~   Surv(time, event) ~

Priors:
  flat   normal(m, sd)   student(df, m, s)   cauchy(m, s)   exponential(rate)   gamma(shape, rate)
  beta(a, b)   lkj(shape)
  The default is weak, scaled to the data, and printed. A bare SPEC covers the intercept too;
  slopes=SPEC leaves it out, and a factor's name covers all its levels.

Examples:
  manychain fit data.csv 'weight ~ height + sex' --prior 'sigma=exponential(0.1)'
  manychain fit claims.csv 'claims ~ factor(age) + offset(log(years))' --family poisson
  manychain fit examples/caesarean.csv \
      'cbind(infected, healthy) ~ unplanned + risk_factors + antibiotics' \
      --family probit --prior 'normal(0, 3.162278)' --chains 4096 --seed 1 --output out)help";

inline constexpr const char* run_notes = R"help(Environment:
  CXX, CUDACXX        the compilers; default: those that built manychain
  MANYCHAIN_CXXFLAGS  more flags for them, such as -I and -D
  MANYCHAIN_NVRTC     the NVRTC library for a Stan program on a GPU; `none` takes nvcc
  XDG_CACHE_HOME      compiled models are kept in its folder manychain; default: ~/.cache

Examples:
  manychain run model.stan data.json
  manychain run eight_schools.hpp schools.json
  manychain run examples/liang_wong.hpp --tempering
  manychain run models.hpp data.csv --model Garch --start start.json --seed 1 --output out)help";

inline constexpr const char* check_notes =
    R"help(The exit status is 0 or 2. The coordinates are unconstrained, and for a Stan program in Stan's order.
The log density has the Jacobians, and all its constants.

Examples:
  manychain check model.stan
  manychain check model.stan data.json --at point.json
  manychain check eight_schools.hpp schools.json)help";

inline constexpr const char* resume_notes =
    R"help(The results are those of an unbroken run, on any number of threads, GPUs or ranks.

Examples:
  manychain resume out
  manychain resume out --draws 20000 --devices 0,1
  mpirun -n 8 manychain resume out)help";

inline constexpr const char* anneal_notes =
    R"help(It prints the best state as CSV, with a row for its log density first.

Examples:
  manychain anneal examples/liang_wong.hpp examples/data/unequal_modes.json --seed 1)help";

inline constexpr const char* summary_notes =
    R"help(Plain CSV has a column for each variable, and may have `chain` and `draw`. Without `chain`, each file
is one chain.

Functions are written as in R:
  + - * / ^   < <= > >= == !=   & | !   abs exp log sqrt plogis pnorm   theta[1]   `a name`

Examples:
  manychain summary out --errors --beside-prior
  manychain summary output_*.csv --all --output analysis
  manychain summary draws.csv --function 'odds=exp(beta[1])' --function 'beta[1] > beta[2]')help";

inline constexpr const char* predict_notes =
    R"help(For a regression, row i has expected[i], its mean, and predicted[i], a new observation. For a model,
its generated quantities are run. The exit status is the run's: 0 or 3.

Examples:
  manychain predict out new_rows.csv --output predictions
  manychain predict out --interval 0.95)help";

inline constexpr const char* loo_notes =
    R"help(The rows are a regression's, the elements of a model's log_lik, or else the terms of its likelihood.
A higher elpd_loo is better. The exit status is 3 if an estimate is not reliable.

Examples:
  manychain loo out
  manychain loo linear curved --output comparison)help";

inline constexpr const char* report_notes =
    R"help(The page is one file, and needs no network. The exit status is the run's: 0 or 3.

Examples:
  manychain report out)help";

inline constexpr const char* devices_notes = R"help(Examples:
  manychain devices
  manychain devices --test
  manychain fit data.csv 'y ~ x' --backend cuda --devices 0,1)help";

}  // namespace mc::cli
