// Constants and elementary functions.

real pi() { return 3.141592653589793; }
real e() { return 2.718281828459045; }
real sqrt2() { return 1.4142135623730951; }
real log2() { return 0.6931471805599453; }
real log10() { return 2.302585092994046; }
real machine_precision() { return 2.220446049250313e-16; }
real not_a_number();
real positive_infinity();
real negative_infinity() { return -positive_infinity(); }
int is_nan(real x) { return !(abs(x) >= 0); }
int is_inf(real x) { return abs(x) == positive_infinity(); }

elementwise int abs(int x) { return max(x, -x); }
elementwise real abs(real x);
elementwise real floor(real x);
elementwise real ceil(real x) { return -floor(-x); }
elementwise real trunc(real x) { return where__(x < 0, ceil(x), floor(x)); }
elementwise real round(real x) { return where__(abs(x - trunc(x)) >= 0.5, trunc(x) + where__(x < 0, -1, 1), trunc(x)); }
int to_int__(real x);
elementwise int to_int(data real x) {
  if (!(abs(x) < 2147483648.0)) reject(x, " is beyond the range of an int");
  return to_int__(x);
}
real step(real x) { return x >= 0; }
int int_step(real x) { return x > 0; }

real max__(real a, real b);
int max(int a, int b) { return a < b ? b : a; }
int min(int a, int b) { return b < a ? b : a; }
elementwise real fmax(real a, real b) { return where__(is_nan(a) || b > a, b, a); }
elementwise real fmin(real a, real b) { return where__(is_nan(a) || b < a, b, a); }
elementwise real fdim(real a, real b) { return where__(a <= b, 0, a - b); }
elementwise real fmod(real a, real b);
algebraic real fma(real a, real b, real c) { return a * b + c; }

elementwise real square(real x);
elementwise real sqrt(real x);
elementwise real cbrt(real x) { return where__(x < 0, -1, 1) * pow(abs(x), 1.0 / 3); }
elementwise real inv(real x) { return 1 / x; }
elementwise real inv_sqrt(real x) { return 1 / sqrt(x); }
elementwise real inv_square(real x) { return 1 / square(x); }
// A square may overflow or vanish. The result does not depend on the unit, so neither does its gradient.
elementwise real hypot(real a, real b) {
  real larger = detach__(fmax(abs(a), abs(b)));
  real unit = where__(larger > 0 && larger < positive_infinity(), larger, 1);
  return unit * sqrt(square(a / unit) + square(b / unit));
}
real pow__(real x, real y);
elementwise real pow(real x, real y) {
  if (is_constant__(y)) {
    if (y == 1) return x;
    if (y == 2) return square(x);
    if (y == 3) return x * square(x);
    if (y == 4) return square(square(x));
    if (y == 0.5) return sqrt(x);
    if (y == -0.5) return inv_sqrt(x);
    if (y == -1) return inv(x);
    if (y == -2) return inv_square(x);
  }
  return snapped__(pow__(x, y));
}

elementwise real exp(real x);
elementwise real exp2(real x) { return pow(2, x); }
elementwise real expm1(real x);
elementwise real ldexp(real x, int power) { return x * exp2(power); }
elementwise real log(real x);
elementwise real log2(real x) { return snapped__(log(x) / log2()); }
elementwise real log10(real x) { return snapped__(log(x) / log10()); }
elementwise real log1p(real x);
elementwise real log1m(real x) { return log1p(-x); }
elementwise real lmultiply(real a, real b) { return a * log(where__(a == 0 && b == 0, 1, b)); }

elementwise real sin(real x);
elementwise real cos(real x);
elementwise real tan(real x);
elementwise real asin(real x);
elementwise real acos(real x);
elementwise real atan(real x);
elementwise real atan2(real y, real x);
elementwise real sinh(real x);
elementwise real cosh(real x);
elementwise real tanh(real x);
elementwise real asinh(real x) {
  real sign = where__(x < 0, -1, 1);
  return sign * log1p(sign * x + x * (x / (1 + hypot(1, x))));
}
elementwise real acosh(real x) { return log(x + sqrt(x - 1) * sqrt(x + 1)); }
elementwise real atanh(real x) { return 0.5 * (log1p(x) - log1m(x)); }

// Links, and sums on the log scale.

elementwise real logit(real p);
elementwise real inv_logit(real x);
elementwise real inv_cloglog(real x) { return -expm1(-exp(x)); }
elementwise real log1p_exp(real x);
elementwise real log1m_exp(real x);
elementwise real log_inv_logit(real x) { return -log1p_exp(-x); }
elementwise real log1m_inv_logit(real x) { return -log1p_exp(x); }
elementwise real log_inv_logit_diff(real a, real b) { return log_inv_logit(a) + log1m_exp(b - a) + log1m_inv_logit(b); }
elementwise real log_diff_exp(real a, real b) { return a + log1m_exp(where__(b == negative_infinity(), b, b - a)); }
elementwise real log_sum_exp(real a, real b);
elementwise real binary_log_loss(int y, real p) { return y ? -log(p) : -log1m(p); }

real log_sum_exp(bulk x) {
  any all = to_vector(x);
  if (is_constant__(size(all))) {
    if (size(all) == 2) return log_sum_exp(all[1], all[2]);
  }
  real largest = detach__(max(all));
  real shift = where__(is_inf(largest), 0, largest);
  real total = sum(exp(all - shift));
  // With no mass at all the derivatives are 0, as they are for two numbers.
  return where__(total == 0, negative_infinity(), shift + log(where__(total == 0, 1, total)));
}
real log_mix(real weight, real a, real b);
real log_mix(line weights, line densities) { return log_sum_exp(log(to_vector(weights)) + to_vector(densities)); }
real log_mix(line weights, array[] vec densities) {
  real total = 0;
  for (own in densities) total += log_mix(weights, own);
  return total;
}
each_of_array same log_softmax(vec x) {
  any own = x;
  return own - log_sum_exp(own);
}
each_of_array same softmax(vec x) {
  any powers = exp(x - detach__(max(x)));
  return powers / sum(powers);
}
