// Distributions of one count.

real poisson__(real mean);
real binomial__(real trials, real p);
int count_of__(real drawn) {
  if (!(drawn < 2147483648.0)) reject("a count cannot be drawn, since its parameters are impossible or too large");
  return to_int__(drawn);
}
// The log of the sum of exp(f(k)).
real log_total__(function f, int first, int last) {
  real total = negative_infinity();
  for (k in first:last) total = log_sum_exp(total, f(k));
  return total;
}

real bernoulli_lpmf(int y, real p);
real bernoulli_lcdf(int y, real p) { return y < 0 ? negative_infinity() : y < 1 ? log1m(p) : 0.0; }
real bernoulli_lccdf(int y, real p) { return y < 0 ? 0.0 : y < 1 ? log(p) : negative_infinity(); }
int bernoulli_rng(real p) { return binomial_rng(1, p); }

real bernoulli_logit_lpmf(int y, real log_odds);
int bernoulli_logit_rng(real log_odds) { return bernoulli_rng(inv_logit(log_odds)); }

real binomial_lpmf(int y, int trials, real p);
real binomial_lcdf(int y, int trials, real p);
real binomial_lccdf(int y, int trials, real p);
int binomial_rng(int trials, real p) { return count_of__(binomial__(trials, p)); }

real binomial_logit_lpmf(int y, int trials, real log_odds);

real beta_binomial_lpmf(int y, int trials, real a, real b);
real beta_binomial_lcdf(int y, int trials, real a, real b) {
  return log_total__(bind__(beta_binomial_lpmf, trials, a, b), 0, min(y, trials));
}
real beta_binomial_lccdf(int y, int trials, real a, real b) {
  return beta_binomial_lcdf(trials - y - 1 | trials, b, a);
}
int beta_binomial_rng(int trials, real a, real b) { return binomial_rng(trials, beta_rng(a, b)); }

real poisson_lpmf(int y, real mean);
real poisson_lcdf(int y, real mean);
real poisson_lccdf(int y, real mean);
int poisson_rng(real mean) { return count_of__(poisson__(mean)); }

real poisson_log_lpmf(int y, real log_mean);
int poisson_log_rng(real log_mean) { return poisson_rng(exp(log_mean)); }

real neg_binomial_2_lpmf(int y, real mean, real shape);
real neg_binomial_2_lcdf(int y, real mean, real shape);
real neg_binomial_2_lccdf(int y, real mean, real shape);
int neg_binomial_2_rng(real mean, real shape) { return poisson_rng(gamma_rng(shape, shape / mean)); }

real neg_binomial_2_log_lpmf(int y, real log_mean, real shape);
int neg_binomial_2_log_rng(real log_mean, real shape) { return neg_binomial_2_rng(exp(log_mean), shape); }

real neg_binomial_lpmf(int y, real shape, real rate) { return neg_binomial_2_lpmf(y | shape / rate, shape); }
real neg_binomial_lcdf(int y, real shape, real rate) { return neg_binomial_2_lcdf(y | shape / rate, shape); }
real neg_binomial_lccdf(int y, real shape, real rate) { return neg_binomial_2_lccdf(y | shape / rate, shape); }
int neg_binomial_rng(real shape, real rate) { return neg_binomial_2_rng(shape / rate, shape); }

real beta_neg_binomial_lpmf(int y, real r, real a, real b) {
  return inside__(y >= 0, lbeta(y + r, a + b) - lbeta(r, a) + log_rising_factorial(b, y) - lgamma(y + 1));
}
real beta_neg_binomial_lcdf(int y, real r, real a, real b) {
  return log_total__(bind__(beta_neg_binomial_lpmf, r, a, b), 0, y);
}
real beta_neg_binomial_lccdf(int y, real r, real a, real b) { return log1m_exp(beta_neg_binomial_lcdf(y | r, a, b)); }
int beta_neg_binomial_rng(real r, real a, real b) { return neg_binomial_rng(r, exp(logit(beta_rng(a, b)))); }

real yule_simon_lpmf(int y, real a) { return inside__(y > 0, log(a) + lbeta(y, a + 1)); }
real yule_simon_lcdf(int y, real a) { return log1m_exp(yule_simon_lccdf(y | a)); }
real yule_simon_lccdf(int y, real a) { return y > 0 ? log(y) + lbeta(y, a + 1) : 0.0; }
int yule_simon_rng(real a) { return 1 + neg_binomial_rng(1, inv(expm1(exponential_rng(a)))); }

real discrete_range_lpmf(int y, int least, int most) { return inside__(y >= least && y <= most, -log1p(most - least)); }
real discrete_range_lcdf(int y, int least, int most) {
  return log(min(max(y - least + 1, 0), most - least + 1)) - log1p(most - least);
}
real discrete_range_lccdf(int y, int least, int most) { return discrete_range_lcdf(-y - 1 | -most, -least); }
int discrete_range_rng(int least, int most) { return least + count_of__(uniform_rng(0, 1.0 + most - least)); }

real hypergeometric_lpmf(int y, int draws, int good, int bad) {
  return inside__(y >= max(draws - bad, 0) && y <= min(draws, good),
                  lchoose(good, y) + lchoose(bad, draws - y) - lchoose(good + bad, draws));
}
int hypergeometric_rng(int draws, int good, int bad) {
  int found = 0;
  for (k in 0:draws - 1) found += bernoulli_rng(1.0 * (good - found) / (good + bad - k));
  return found;
}
