// The covariance functions of Gaussian processes. Each is a function of two points, which `covariances__` applies to all pairs.

matrix covariances__(function f, array[] any a, array[] any b) {
  matrix[size(a), size(b)] all;
  for (i in 1:size(a)) {
    for (j in 1:size(b)) all[i, j] = f(a[i], b[j]);
  }
  return all;
}
matrix covariances__(function f, array[] any a) {
  matrix[size(a), size(a)] all;
  for (i in 1:size(a)) {
    for (j in 1:i) {
      real own = f(a[i], a[j]);
      all[i, j] = own;
      all[j, i] = own;
    }
  }
  return all;
}

// The squared distance, in length scales.
real squares__(any a, any b, real scale) { return squared_distance(a, b) * inv_square(scale); }
real squares__(vector a, vector b, array[] real scales) { return dot_self((a - b) ./ to_vector(scales)); }

real exp_quad__(any a, any b, real sd, any scale) { return square(sd) * exp(-0.5 * squares__(a, b, scale)); }
real decay__(any a, any b, real sd, any scale) { return square(sd) * exp(-sqrt(squares__(a, b, scale))); }
real matern32__(any a, any b, real sd, any scale) {
  real r = sqrt(3 * squares__(a, b, scale));
  return square(sd) * (1 + r) * exp(-r);
}
real matern52__(any a, any b, real sd, any scale) {
  real r = sqrt(5 * squares__(a, b, scale));
  return square(sd) * (1 + r + square(r) / 3) * exp(-r);
}
real periodic__(any a, any b, real sd, real scale, real period) {
  return square(sd) * exp(-2 * square(sin(pi() * sqrt(squared_distance(a, b)) / period) / scale));
}
real dot_prod__(real a, real b, real sd) { return square(sd) + a * b; }
real dot_prod__(vector a, vector b, real sd) { return square(sd) + dot_product(a, b); }

matrix gp_exp_quad_cov(array[] real a, real sd, real scale) { return covariances__(bind__(exp_quad__, sd, scale), a); }
matrix gp_exp_quad_cov(array[] vector a, real sd, reals scale) { return covariances__(bind__(exp_quad__, sd, scale), a); }
matrix gp_exp_quad_cov(array[] real a, array[] real b, real sd, real scale) {
  return covariances__(bind__(exp_quad__, sd, scale), a, b);
}
matrix gp_exp_quad_cov(array[] vector a, array[] vector b, real sd, reals scale) {
  return covariances__(bind__(exp_quad__, sd, scale), a, b);
}
matrix gp_exponential_cov(array[] real a, real sd, real scale) { return covariances__(bind__(decay__, sd, scale), a); }
matrix gp_exponential_cov(array[] vector a, real sd, reals scale) { return covariances__(bind__(decay__, sd, scale), a); }
matrix gp_exponential_cov(array[] real a, array[] real b, real sd, real scale) {
  return covariances__(bind__(decay__, sd, scale), a, b);
}
matrix gp_exponential_cov(array[] vector a, array[] vector b, real sd, reals scale) {
  return covariances__(bind__(decay__, sd, scale), a, b);
}
matrix gp_matern32_cov(array[] real a, real sd, real scale) { return covariances__(bind__(matern32__, sd, scale), a); }
matrix gp_matern32_cov(array[] vector a, real sd, reals scale) { return covariances__(bind__(matern32__, sd, scale), a); }
matrix gp_matern32_cov(array[] real a, array[] real b, real sd, real scale) {
  return covariances__(bind__(matern32__, sd, scale), a, b);
}
matrix gp_matern32_cov(array[] vector a, array[] vector b, real sd, reals scale) {
  return covariances__(bind__(matern32__, sd, scale), a, b);
}
matrix gp_matern52_cov(array[] real a, real sd, real scale) { return covariances__(bind__(matern52__, sd, scale), a); }
matrix gp_matern52_cov(array[] vector a, real sd, reals scale) { return covariances__(bind__(matern52__, sd, scale), a); }
matrix gp_matern52_cov(array[] real a, array[] real b, real sd, real scale) {
  return covariances__(bind__(matern52__, sd, scale), a, b);
}
matrix gp_matern52_cov(array[] vector a, array[] vector b, real sd, reals scale) {
  return covariances__(bind__(matern52__, sd, scale), a, b);
}
matrix gp_periodic_cov(array[] real a, real sd, real scale, real period) {
  return covariances__(bind__(periodic__, sd, scale, period), a);
}
matrix gp_periodic_cov(array[] real a, array[] real b, real sd, real scale, real period) {
  return covariances__(bind__(periodic__, sd, scale, period), a, b);
}
matrix gp_dot_prod_cov(array[] real a, real sd) { return covariances__(bind__(dot_prod__, sd), a); }
matrix gp_dot_prod_cov(array[] real a, array[] real b, real sd) { return covariances__(bind__(dot_prod__, sd), a, b); }
matrix gp_periodic_cov(array[] vector a, real sd, real scale, real period) {
  return covariances__(bind__(periodic__, sd, scale, period), a);
}
matrix gp_periodic_cov(array[] vector a, array[] vector b, real sd, real scale, real period) {
  return covariances__(bind__(periodic__, sd, scale, period), a, b);
}
matrix gp_dot_prod_cov(array[] vector a, real sd) { return covariances__(bind__(dot_prod__, sd), a); }
matrix gp_dot_prod_cov(array[] vector a, array[] vector b, real sd) { return covariances__(bind__(dot_prod__, sd), a, b); }
