// Continuous distributions of one number. Those without a body are the ones that C++ models have, in kernels/.

// The variates that the others are made of. Bad parameters give NaN.
real uniform__();
real std_normal_rng();
real exponential__();
real log_of_gamma__(real shape);
real positive__(real x) {
  if (!(x > 0)) reject("a scale, a rate or a shape is ", x, ", and must be positive");
  return x;
}
real inside__(int holds, real log_density) { return where__(holds, log_density, negative_infinity()); }
real truncated__(real y, real least, real most, real log_mass) { return inside__(y >= least && y <= most, -log_mass); }

real normal_lpdf(real y, real mu, real sigma);
real normal_lcdf(real y, real mu, real sigma);
real normal_lccdf(real y, real mu, real sigma);
real normal_rng(real mu, real sigma) { return mu + positive__(sigma) * std_normal_rng(); }

real std_normal_lpdf(real y) { return normal_lpdf(y | 0, 1); }
real std_normal_lcdf(real y) { return normal_lcdf(y | 0, 1); }
real std_normal_lccdf(real y) { return normal_lccdf(y | 0, 1); }

real student_t_lpdf(real y, real nu, real mu, real sigma);
real student_t_lcdf(real y, real nu, real mu, real sigma);
real student_t_lccdf(real y, real nu, real mu, real sigma);
real student_t_rng(real nu, real mu, real sigma) { return mu + normal_rng(0, sigma) / sqrt(chi_square_rng(nu) / nu); }

real cauchy_lpdf(real y, real mu, real sigma);
real cauchy_lcdf(real y, real mu, real sigma);
real cauchy_lccdf(real y, real mu, real sigma);
real cauchy_rng(real mu, real sigma) { return mu + positive__(sigma) * tan(pi() * (uniform__() - 0.5)); }

real double_exponential_lpdf(real y, real mu, real sigma);
real double_exponential_lcdf(real y, real mu, real sigma);
real double_exponential_lccdf(real y, real mu, real sigma);
real double_exponential_rng(real mu, real sigma) {
  return mu + positive__(sigma) * (exponential__() - exponential__());
}

real logistic_lpdf(real y, real mu, real sigma);
real logistic_lcdf(real y, real mu, real sigma);
real logistic_lccdf(real y, real mu, real sigma);
real logistic_rng(real mu, real sigma) { return mu + positive__(sigma) * logit(uniform__()); }

real lognormal_lpdf(real y, real mu, real sigma);
real lognormal_lcdf(real y, real mu, real sigma);
real lognormal_lccdf(real y, real mu, real sigma);
real lognormal_rng(real mu, real sigma) { return exp(normal_rng(mu, sigma)); }

real exponential_lpdf(real y, real rate);
real exponential_lcdf(real y, real rate);
real exponential_lccdf(real y, real rate);
real exponential_rng(real rate) { return exponential__() / positive__(rate); }

real gamma_lpdf(real y, real shape, real rate);
real gamma_lcdf(real y, real shape, real rate);
real gamma_lccdf(real y, real shape, real rate);
real gamma_rng(real shape, real rate) { return exp(log_of_gamma__(positive__(shape))) / positive__(rate); }

real inv_gamma_lpdf(real y, real shape, real scale);
real inv_gamma_lcdf(real y, real shape, real scale);
real inv_gamma_lccdf(real y, real shape, real scale);
real inv_gamma_rng(real shape, real scale) { return inv(gamma_rng(shape, scale)); }

real weibull_lpdf(real y, real shape, real scale);
real weibull_lcdf(real y, real shape, real scale);
real weibull_lccdf(real y, real shape, real scale);
real weibull_rng(real shape, real scale) { return positive__(scale) * exponential__() ^ inv(positive__(shape)); }

real beta_lpdf(real y, real a, real b);
real beta_lcdf(real y, real a, real b);
real beta_lccdf(real y, real a, real b);
real beta_rng(real a, real b) { return inv_logit(log_of_gamma__(positive__(a)) - log_of_gamma__(positive__(b))); }

real uniform_lpdf(real y, real least, real most);
real uniform_lcdf(real y, real least, real most);
real uniform_lccdf(real y, real least, real most);
real uniform_rng(real least, real most) { return least + positive__(most - least) * uniform__(); }

real chi_square_lpdf(real y, real nu) { return gamma_lpdf(y | 0.5 * nu, 0.5); }
real chi_square_lcdf(real y, real nu) { return gamma_lcdf(y | 0.5 * nu, 0.5); }
real chi_square_lccdf(real y, real nu) { return gamma_lccdf(y | 0.5 * nu, 0.5); }
real chi_square_rng(real nu) { return gamma_rng(0.5 * nu, 0.5); }

real inv_chi_square_lpdf(real y, real nu) { return inv_gamma_lpdf(y | 0.5 * nu, 0.5); }
real inv_chi_square_lcdf(real y, real nu) { return inv_gamma_lcdf(y | 0.5 * nu, 0.5); }
real inv_chi_square_lccdf(real y, real nu) { return inv_gamma_lccdf(y | 0.5 * nu, 0.5); }
real inv_chi_square_rng(real nu) { return inv_gamma_rng(0.5 * nu, 0.5); }

real scaled_inv_chi_square_lpdf(real y, real nu, real s) { return inv_gamma_lpdf(y | 0.5 * nu, 0.5 * nu * square(s)); }
real scaled_inv_chi_square_lcdf(real y, real nu, real s) { return inv_gamma_lcdf(y | 0.5 * nu, 0.5 * nu * square(s)); }
real scaled_inv_chi_square_lccdf(real y, real nu, real s) {
  return inv_gamma_lccdf(y | 0.5 * nu, 0.5 * nu * square(s));
}
real scaled_inv_chi_square_rng(real nu, real s) { return inv_gamma_rng(0.5 * nu, 0.5 * nu * square(s)); }

real beta_proportion_lpdf(real y, real mu, real kappa) { return beta_lpdf(y | mu * kappa, (1 - mu) * kappa); }
real beta_proportion_lcdf(real y, real mu, real kappa) { return beta_lcdf(y | mu * kappa, (1 - mu) * kappa); }
real beta_proportion_lccdf(real y, real mu, real kappa) { return beta_lccdf(y | mu * kappa, (1 - mu) * kappa); }
real beta_proportion_rng(real mu, real kappa) { return beta_rng(mu * kappa, (1 - mu) * kappa); }

real rayleigh_lpdf(real y, real sigma) { return weibull_lpdf(y | 2, sqrt2() * sigma); }
real rayleigh_lcdf(real y, real sigma) { return weibull_lcdf(y | 2, sqrt2() * sigma); }
real rayleigh_lccdf(real y, real sigma) { return weibull_lccdf(y | 2, sqrt2() * sigma); }
real rayleigh_rng(real sigma) { return weibull_rng(2, sqrt2() * sigma); }

real gumbel_lpdf(real y, real mu, real sigma) { return (mu - y) / sigma - exp((mu - y) / sigma) - log(sigma); }
real gumbel_lcdf(real y, real mu, real sigma) { return -exp((mu - y) / sigma); }
real gumbel_lccdf(real y, real mu, real sigma) { return log1m_exp(gumbel_lcdf(y | mu, sigma)); }
real gumbel_rng(real mu, real sigma) { return mu - positive__(sigma) * log(exponential__()); }

real frechet_lpdf(real y, real shape, real scale) {
  return inside__(y > 0, gumbel_lpdf(log(y) | log(scale), inv(shape)) - log(y));
}
real frechet_lcdf(real y, real shape, real scale) { return -(scale / y) ^ shape; }
real frechet_lccdf(real y, real shape, real scale) { return log1m_exp(-(scale / y) ^ shape); }
real frechet_rng(real shape, real scale) { return inv(weibull_rng(shape, inv(scale))); }

real loglogistic_lpdf(real y, real scale, real shape) {
  return inside__(y > 0, logistic_lpdf(log(y) | log(scale), inv(shape)) - log(y));
}
real loglogistic_lcdf(real y, real scale, real shape) { return log_inv_logit(shape * log(y / scale)); }
real loglogistic_lccdf(real y, real scale, real shape) { return log1m_inv_logit(shape * log(y / scale)); }
real loglogistic_rng(real scale, real shape) { return positive__(scale) * exp(logistic_rng(0, inv(shape))); }

real pareto_lpdf(real y, real least, real shape) {
  return inside__(y >= least, log(shape) + shape * log(least) - (shape + 1) * log(y));
}
real pareto_lcdf(real y, real least, real shape) { return log1m_exp(pareto_lccdf(y | least, shape)); }
real pareto_lccdf(real y, real least, real shape) { return shape * log(least / max__(y, least)); }
real pareto_rng(real least, real shape) { return positive__(least) * exp(exponential_rng(shape)); }

real pareto_type_2_lpdf(real y, real mu, real scale, real shape) {
  return inside__(y >= mu, log(shape) - log(scale) - (shape + 1) * log1p((y - mu) / scale));
}
real pareto_type_2_lcdf(real y, real mu, real scale, real shape) {
  return log1m_exp(pareto_type_2_lccdf(y | mu, scale, shape));
}
real pareto_type_2_lccdf(real y, real mu, real scale, real shape) { return -shape * log1p(fdim(y, mu) / scale); }
real pareto_type_2_rng(real mu, real scale, real shape) {
  return mu + positive__(scale) * expm1(exponential_rng(shape));
}
