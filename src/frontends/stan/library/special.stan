// Special functions. An inverse is found with no derivative, and one last step of Newton's then gives it the right one.

elementwise real erf(real x);
elementwise real erfc(real x) { return 2 * Phi(-sqrt2() * x); }
elementwise real Phi(real x) { return exp(std_normal_lcdf(x)); }
elementwise real Phi_approx(real x) { return inv_logit(0.07056 * x ^ 3 + 1.5976 * x); }

// The start is 26.2.23 of Abramowitz and Stegun, which is good to 5e-4.
real lower_quantile__(real log_p) {
  real s = sqrt(-2 * detach__(log_p));
  real x = (2.515517 + s * (0.802853 + s * 0.010328)) / (1 + s * (1.432788 + s * (0.189269 + s * 0.001308))) - s;
  for (turn in 1:4) {
    real at = detach__(x);
    real tail = std_normal_lcdf(at);
    x = at - (tail - log_p) * exp(tail - std_normal_lpdf(at));
  }
  return where__(log_p == negative_infinity(), log_p, x);
}
elementwise real std_normal_log_qf(real log_p) {
  int is_low = log_p < -log2();
  return where__(is_low, 1, -1) * lower_quantile__(where__(is_low, log_p, log1m_exp(log_p)));
}
elementwise real inv_Phi(real p) { return where__(p < 0.5, 1, -1) * lower_quantile__(log(where__(p < 0.5, p, 1 - p))); }
elementwise real std_normal_qf(real p) { return inv_Phi(p); }
elementwise real inv_erfc(real x) { return -inv_Phi(0.5 * x) / sqrt2(); }

elementwise real lgamma__(real x);
elementwise real lgamma(real x) {
  real own = lgamma__(where__(x < 0, 1 - x, x));
  if (x < 0) own = where__(x == floor(x), positive_infinity(), log(pi() / abs(sin(pi() * x))) - own);
  return own;
}
elementwise real tgamma(real x) { return snapped__(where__(x < 0 && fmod(floor(x), 2) != 0, -1, 1) * exp(lgamma(x))); }
elementwise real lmgamma(int k, real x) {
  real total = 0.25 * k * (k - 1) * log(pi());
  for (j in 1:k) total += lgamma(x + 0.5 * (1 - j));
  return total;
}
// These two shift x by 12, from where Stirling's series has all its digits.
elementwise real digamma(real x) {
  real own = where__(x < 0, 1 - x, x);
  real s = inv_square(own + 12);
  real total = log(own + 12) - 0.5 / (own + 12)
               - s * (1.0 / 12 - s * (1.0 / 120 - s * (1.0 / 252 - s * (1.0 / 240 - s * (1.0 / 132 - s * 691 / 32760)))));
  for (k in 0:11) total -= inv(own + k);
  if (x < 0) total -= pi() / tan(pi() * x);
  return total;
}
elementwise real trigamma(real x) {
  real own = where__(x < 0, 1 - x, x);
  real s = inv_square(own + 12);
  real total = 0.5 * s
               + (1 + s * (1.0 / 6 - s * (1.0 / 30 - s * (1.0 / 42 - s * (1.0 / 30 - s * (5.0 / 66 - s * 691 / 2730)))))) / (own + 12);
  for (k in 0:11) total += inv_square(own + k);
  if (x < 0) total = square(pi() / sin(pi() * x)) - total;
  return total;
}

elementwise real lbeta(real a, real b);
elementwise real beta(real a, real b) { return exp(lbeta(a, b)); }
elementwise real lchoose(real n, real k) { return -log1p(n) - lbeta(n - k + 1, k + 1); }
elementwise int choose(int n, int k) { return k > n ? 0 : to_int(round(exp(lchoose(n, k)))); }
elementwise real log_rising_factorial(real x, real n);
elementwise real log_falling_factorial(real x, real n) { return log_rising_factorial(x - n + 1, n); }
elementwise int rising_factorial(int x, int n) { return to_int(rising_factorial(1.0 * x, n)); }
elementwise real rising_factorial(real x, int n) {
  real product = 1;
  for (k in 0:n - 1) product *= x + k;
  return product;
}
elementwise int falling_factorial(int x, int n) { return rising_factorial(x - n + 1, n); }
elementwise real falling_factorial(real x, int n) { return rising_factorial(x - n + 1, n); }

elementwise real gamma_p(real shape, real x) { return gamma_cdf(x | shape, 1); }
elementwise real gamma_q(real shape, real x) { return exp(gamma_lccdf(x | shape, 1)); }
real inc_beta(real a, real b, real x) { return beta_cdf(x | a, b); }
real inv_inc_beta(real a, real b, real p) {
  real log_odds = 0;
  for (turn in 1:48) log_odds += where__(inc_beta(a, b, inv_logit(log_odds)) < p, 1, -1) * 2 ^ (9 - turn);
  real x = inv_logit(log_odds);
  if (p == 0 || p == 1) return p;
  return x - (inc_beta(a, b, x) - p) / detach__(exp(beta_lpdf(x | a, b)));
}
real student_t_qf(real p, real nu, real location, real scale) {
  real x = inv_inc_beta(0.5, 0.5 * nu, abs(2 * p - 1));
  return location + scale * where__(p < 0.5, -1, 1) * sqrt(nu * x / (1 - x));
}
vector student_t_qf(reals p, reals nu, reals location, reals scale) {
  vector[common_count__(common_count__(size(p), size(nu)), common_count__(size(location), size(scale)))] all;
  for (i in 1:size(all)) all[i] = student_t_qf(element__(p, i), element__(nu, i), element__(location, i), element__(scale, i));
  return all;
}

real lambert__(real x, real start) {
  real w = detach__(start);
  for (turn in 1:12) {
    real at = detach__(w);
    w = at - (at - x * exp(-at)) / (at + 1);
  }
  return w;
}
elementwise real lambert_w0(real x) {
  return lambert__(x, where__(x < 0, sqrt(2 * (1 + e() * x)) - 1, log1p(x) * (1 - log1p(log1p(x)) / (2 + log1p(x)))));
}
elementwise real lambert_wm1(real x) {
  return lambert__(x, where__(x < -0.25, -1 - sqrt(2 * (1 + e() * x)), log(-x) - log(-log(-x))));
}

real owens_integrand__(real x, real unused, real h) { return exp(-0.5 * square(h) * (1 + square(x))) / (1 + square(x)); }
elementwise real owens_t(real h, real a) {
  return where__(a < 0, -0.5, 0.5) / pi() * integral__(bind__(owens_integrand__, h), 0, abs(a), 1e-10);
}

// log I0, by the midpoint rule on a periodic integrand, which is cut where it is under e^-36.
real log_bessel_zero__(real x) {
  real width = detach__(acos(fmax(1 - 36 / x, -1))) / 24;
  real total = 0;
  for (k in 1:24) total += exp(-2 * x * square(sin(0.5 * width * (k - 0.5))));
  return x + log(total * width / pi());
}
// The series, from 8 sds below its largest term to 8 above.
elementwise real log_modified_bessel_first_kind(real v, real x) {
  if (x == 0) return v == 0 ? 0.0 : negative_infinity();
  real peak = floor(0.5 * (hypot(v, x) - v));
  real reach = ceil(12 + 8 * sqrt(peak));
  real first = fmax(peak - reach, 0);
  real total = negative_infinity();
  for (k in 0:to_int__(peak + reach - first)) {
    total = log_sum_exp(total, (2 * (first + k) + v) * log(0.5 * x) - lgamma__(first + k + 1) - lgamma__(first + k + v + 1));
  }
  return total;
}
elementwise real modified_bessel_first_kind(int v, real x) {
  return where__(x < 0 && v % 2 != 0, -1, 1) * exp(log_modified_bessel_first_kind(abs(v), abs(x)));
}
// The midpoint rule on exp(-x cosh t) cosh(v t).
elementwise real modified_bessel_second_kind(int v, real x) {
  real width = detach__(acosh(1 + (40 + 6 * abs(v)) / x)) / 160;
  real total = 0;
  for (k in 1:160) total += exp(-x * cosh(width * (k - 0.5))) * cosh(v * width * (k - 0.5));
  return total * width;
}
elementwise real bessel_first_kind(int v, real x) {
  int count = 32 + abs(v) + to_int__(abs(x));
  real total = 0;
  for (k in 1:count) total += cos(v * pi() * (k - 0.5) / count - x * sin(pi() * (k - 0.5) / count));
  return total / count;
}
real bessel_wave__(real t, real unused, int v, real x) { return sin(x * sin(t) - v * t); }
real bessel_decay__(real t, real unused, int v, real x) { return exp(v * t - x * sinh(t)) + (v % 2 ? -1 : 1) * exp(-v * t - x * sinh(t)); }
elementwise real bessel_second_kind(int v, real x) {
  return (integral__(bind__(bessel_wave__, v, x), 0, pi(), 1e-10)
          - integral__(bind__(bessel_decay__, v, x), 0, detach__(asinh((40 + 6 * abs(v)) / x)), 1e-10)) / pi();
}

real hypergeometric_1F0(real a, real z) { return (1 - z) ^ -a; }
real hypergeometric_2F1(real a, real b, real c, real z) {
  // Pfaff's transformation takes a negative z to where the series converges.
  int turns = z < 0;
  return hypergeometric_pFq([a, where__(turns, c - b, b)], [c], where__(turns, z / (z - 1), z)) * where__(turns, (1 + abs(z)) ^ -a, 1);
}
real hypergeometric_3F2(line a, line b, real z) {
  require_sizes__(size(a), 3);
  require_sizes__(size(b), 2);
  return hypergeometric_pFq(a, b, z);
}
real hypergeometric_pFq(line a, line b, real z) {
  real term = 1;
  real total = 1;
  real k = 0;
  while (abs(term) > 0.01 * epsilon__() * abs(total)) {
    if (k > 2000) reject("the hypergeometric series has not converged in 2000 terms");
    term *= prod(to_vector(a) + k) / prod(to_vector(b) + k) * z / (k + 1);
    total += term;
    k += 1;
  }
  return total;
}
