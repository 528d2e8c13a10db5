// Skewed distributions, and one of angles.

real skew_normal_lpdf(real y, real mu, real sigma, real alpha) {
  return log2() + normal_lpdf(y | mu, sigma) + std_normal_lcdf(alpha * (y - mu) / sigma);
}
real skew_normal_lcdf(real y, real mu, real sigma, real alpha) {
  return log(Phi((y - mu) / sigma) - 2 * owens_t((y - mu) / sigma, alpha));
}
real skew_normal_lccdf(real y, real mu, real sigma, real alpha) { return skew_normal_lcdf(-y | -mu, sigma, -alpha); }
real skew_normal_rng(real mu, real sigma, real alpha) {
  return mu + (alpha * abs(normal_rng(0, sigma)) + normal_rng(0, sigma)) / hypot(1, alpha);
}

// The log of the density over the rate, which is also what the tails lack of the normal's.
real lag__(real y, real mu, real sigma, real rate) {
  return rate * (mu - y + 0.5 * rate * square(sigma)) + normal_lcdf(y | mu + rate * square(sigma), sigma);
}
real exp_mod_normal_lpdf(real y, real mu, real sigma, real rate) { return log(rate) + lag__(y, mu, sigma, rate); }
real exp_mod_normal_lcdf(real y, real mu, real sigma, real rate) {
  return log_diff_exp(normal_lcdf(y | mu, sigma), lag__(y, mu, sigma, rate));
}
real exp_mod_normal_lccdf(real y, real mu, real sigma, real rate) {
  return log_sum_exp(normal_lccdf(y | mu, sigma), lag__(y, mu, sigma, rate));
}
real exp_mod_normal_rng(real mu, real sigma, real rate) { return normal_rng(mu, sigma) + exponential_rng(rate); }

real check_loss__(real y, real mu, real sigma, real tau) { return 2 * (tau - (y < mu)) * (y - mu) / sigma; }
real skew_double_exponential_lpdf(real y, real mu, real sigma, real tau) {
  return log(2 * tau) + log1m(tau) - log(sigma) - check_loss__(y, mu, sigma, tau);
}
real skew_double_exponential_lcdf(real y, real mu, real sigma, real tau) {
  return y < mu ? log(tau) - check_loss__(y, mu, sigma, tau) : log1m_exp(log1m(tau) - check_loss__(y, mu, sigma, tau));
}
real skew_double_exponential_lccdf(real y, real mu, real sigma, real tau) {
  return skew_double_exponential_lcdf(-y | -mu, sigma, 1 - tau);
}
real skew_double_exponential_rng(real mu, real sigma, real tau) {
  return mu + 0.5 * positive__(sigma) * (exponential_rng(tau) - exponential_rng(1 - tau));
}

real von_mises_lpdf(real y, real mu, real kappa) {
  return where__(kappa >= 0, kappa * cos(y - mu) - log(2 * pi()) - log_bessel_zero__(kappa), not_a_number());
}
real von_mises_density__(real y, real unused, real mu, real kappa) { return exp(kappa * (cos(y - mu) - 1)); }
real von_mises_lcdf(real y, real mu, real kappa) {
  real mass = integral__(bind__(von_mises_density__, mu, kappa), -pi(), fmin(fmax(y, -pi()), pi()), 1e-10);
  return log(mass) + von_mises_lpdf(0 | 0, kappa);
}
real von_mises_lccdf(real y, real mu, real kappa) { return von_mises_lcdf(-y | -mu, kappa); }
// By Best and Fisher's rejection from a wrapped Cauchy.
real von_mises_rng(real mu, real kappa) {
  real angle = uniform_rng(-pi(), pi());
  if (kappa < 0 || is_nan(kappa)) reject("a concentration is ", kappa, ", and must not be negative");
  real r = (1 + hypot(1, 2 * kappa)) / (2 * kappa);
  while (kappa > 1e-8) {
    real z = cos(pi() * uniform__());
    real f = (1 + r * z) / (r + z);
    real c = kappa * (r - f);
    if (log(c) + 1 - c < -exponential__()) continue;
    angle = where__(angle < 0, -1, 1) * acos(fmin(f, 1));
    break;
  }
  return fmod(fmod(mu + angle + pi(), 2 * pi()) + 2 * pi(), 2 * pi()) - pi();
}
