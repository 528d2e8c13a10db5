// Distributions of vectors and of matrices.

real dirichlet_lpdf(vecs p, vecs a) {
  real total = 0;
  for (i in 1:common_count__(count__(p), count__(a))) {
    total += lgamma__(sum(item__(a, i))) - sum(lgamma__(item__(a, i))) + sum(lmultiply(item__(a, i) - 1, simplex__(item__(p, i))));
  }
  return total;
}
vector dirichlet_rng(vector a) {
  vector[size(a)] logs;
  for (k in 1:size(a)) logs[k] = log_of_gamma__(positive__(a[k]));
  return softmax(logs);
}

// The sum of f(the squared distance of y from mu, by the factor of the scale), less each log determinant.
real elliptical__(function f, vecs y, vecs mu, matrix factor) {
  int count = common_count__(count__(y), count__(mu));
  real total = -count * log_diagonal__(factor);
  if (count > rows(factor)) {
    // With the inverse at hand, each vector is on its own, and the loop needs no tape.
    any whitening = solve_lower__(factor, identity_matrix(rows(factor)));
    for (i in 1:count) {
      any gap = item__(y, i) - item__(mu, i);
      real squares = 0;
      require_sizes__(size(gap), rows(factor));
      for (k in 1:rows(factor)) squares += square(whitening[k, :k] * gap[:k]);
      total += f(squares);
    }
  } else {
    matrix[rows(factor), count] gaps;
    for (i in 1:count) gaps[:, i] = item__(y, i) - item__(mu, i);
    for (squares in columns_dot_self(solve_lower__(factor, gaps))) total += f(squares);
  }
  return total;
}
real of_normal__(real squares, int n) { return -0.5 * (squares + n * log(2 * pi())); }
real of_student__(real squares, int n, real nu) {
  return log_rising_factorial(0.5 * nu, 0.5 * n) - 0.5 * (n * log(nu * pi()) + (nu + n) * log1p(squares / nu));
}
real multi_normal_cholesky_lpdf(vecs y, vecs mu, matrix factor) { return elliptical__(bind__(of_normal__, rows(factor)), y, mu, factor); }
real multi_normal_lpdf(vecs y, vecs mu, matrix covariance) { return multi_normal_cholesky_lpdf(y | mu, cholesky_decompose(covariance)); }
real multi_normal_prec_lpdf(vecs y, vecs mu, matrix precision) {
  int count = common_count__(count__(y), count__(mu));
  real total = 0.5 * count * log_determinant_spd(precision);
  for (i in 1:count) total += of_normal__(quad_form(precision, item__(y, i) - item__(mu, i)), rows(precision));
  return total;
}
real multi_student_t_cholesky_lpdf(vecs y, real nu, vecs mu, matrix factor) {
  return elliptical__(bind__(of_student__, rows(factor), nu), y, mu, factor);
}
real multi_student_t_lpdf(vecs y, real nu, vecs mu, matrix scale) { return multi_student_t_cholesky_lpdf(y | nu, mu, cholesky_decompose(scale)); }
real multi_gp_cholesky_lpdf(matrix y, matrix factor, vector w) {
  return 0.5 * cols(y) * sum(log(w)) - rows(y) * log_diagonal__(factor)
         + of_normal__(columns_dot_self(solve_lower__(factor, y')) * w, size(y));
}
real multi_gp_lpdf(matrix y, matrix covariance, vector w) { return multi_gp_cholesky_lpdf(y | cholesky_decompose(covariance), w); }

vector multi_normal_cholesky_rng(vec mu, matrix factor) { return to_vector(mu) + factor * to_vector(normal_rng(zeros_vector(size(mu)), 1)); }
vector multi_student_t_cholesky_rng(real nu, vec mu, matrix factor) { return multi_normal_cholesky_rng(mu, factor * sqrt(nu / chi_square_rng(nu))); }
array[] vector multi_normal_cholesky_rng(array[] vec mu, matrix factor) {
  array[size(mu)] vector[rows(factor)] drawn;
  for (i in 1:size(mu)) drawn[i] = multi_normal_cholesky_rng(mu[i], factor);
  return drawn;
}
array[] vector multi_student_t_cholesky_rng(real nu, array[] vec mu, matrix factor) {
  array[size(mu)] vector[rows(factor)] drawn;
  for (i in 1:size(mu)) drawn[i] = multi_student_t_cholesky_rng(nu, mu[i], factor);
  return drawn;
}
vector multi_normal_rng(vec mu, matrix covariance) { return multi_normal_cholesky_rng(mu, cholesky_decompose(covariance)); }
array[] vector multi_normal_rng(array[] vec mu, matrix covariance) { return multi_normal_cholesky_rng(mu, cholesky_decompose(covariance)); }
vector multi_student_t_rng(real nu, vec mu, matrix scale) { return multi_student_t_cholesky_rng(nu, mu, cholesky_decompose(scale)); }
array[] vector multi_student_t_rng(real nu, array[] vec mu, matrix scale) { return multi_student_t_cholesky_rng(nu, mu, cholesky_decompose(scale)); }

// By Kalman's filter. The observations are the columns of y.
real gaussian_dlm_obs_lpdf(matrix y, matrix F, matrix G, matrix V, matrix W, vector m0, matrix C0) {
  any m = m0;
  any C = C0;
  real total = 0;
  for (t in 1:cols(y)) {
    any a = G * m;
    any R = quad_form_sym(C, G') + W;
    any factor = cholesky_decompose(quad_form_sym(R, F) + V);
    any z = mdivide_left_tri_low(factor, y[:, t] - F' * a);
    any gain = solve_lower__(factor, F' * R);
    total += of_normal__(dot_self(z), rows(y)) - log_diagonal__(factor);
    m = a + gain' * z;
    C = R - crossprod(gain);
  }
  return total;
}
real gaussian_dlm_obs_lpdf(matrix y, matrix F, matrix G, vector V, matrix W, vector m0, matrix C0) {
  return gaussian_dlm_obs_lpdf(y | F, G, diag_matrix(V), W, m0, C0);
}

real lkj_constant__(int n, real eta) {
  real total = 0;
  for (k in 1:n - 1) total -= k * ((2 * eta - 2 + k) * log2() + lbeta(eta + 0.5 * (k - 1), eta + 0.5 * (k - 1)));
  return total;
}
real lkj_corr_cholesky_lpdf(matrix factor, real eta) {
  real total = lkj_constant__(rows(factor), positive__(eta));
  for (i in 2:rows(factor)) total += (rows(factor) - i + 2 * eta - 2) * log(factor[i, i]);
  return total;
}
real lkj_corr_lpdf(matrix y, real eta) { return lkj_constant__(rows(y), positive__(eta)) + (eta - 1) * log_determinant_spd(y); }
real lkj_cov_lpdf(matrix y, vector mu, vector sigma, real eta) {
  any sds = sqrt(diagonal(y));
  return lognormal_lpdf(sds | mu, sigma) + lkj_corr_lpdf(quad_form_diag(y, inv(sds)) | eta);
}
// The partial correlations are independent betas.
matrix lkj_corr_cholesky_rng(int n, real eta) {
  any factor = rep_matrix(0, n, n);
  for (i in 1:n) {
    real rest = 1;
    for (j in 1:i - 1) {
      real partial = 2 * beta_rng(eta + 0.5 * (n - 1 - j), eta + 0.5 * (n - 1 - j)) - 1;
      factor[i, j] = rest * partial;
      rest *= sqrt(1 - square(partial));
    }
    factor[i, i] = rest;
  }
  return factor;
}
matrix lkj_corr_rng(int n, real eta) { return tcrossprod(lkj_corr_cholesky_rng(n, eta)); }

// Both Wisharts, from the factors of the matrix whose inverse stands in the trace, and of the other.
real wishart__(matrix inverted, matrix other, real nu) {
  int n = rows(other);
  if (!(nu > n - 1)) reject("the degrees of freedom are ", nu, ", and must be over ", n - 1);
  return nu * (log_diagonal__(other) - log_diagonal__(inverted) - 0.5 * n * log2()) - lmgamma(n, 0.5 * nu)
         - 0.5 * sum(square(solve_lower__(inverted, other)));
}
real of_factor__(matrix factor) { return rows(factor) * log2() - dot_product(linspaced_vector(rows(factor), 1, rows(factor)), log(diagonal(factor))); }
real wishart_cholesky_lpdf(matrix y, real nu, matrix scale) { return wishart__(scale, y, nu) + of_factor__(y); }
real inv_wishart_cholesky_lpdf(matrix y, real nu, matrix scale) { return wishart__(y, scale, nu) + of_factor__(y); }
real wishart_lpdf(matrix y, real nu, matrix scale) {
  any factor = cholesky_decompose(y);
  return wishart__(cholesky_decompose(scale), factor, nu) - (rows(y) + 1) * log_diagonal__(factor);
}
real inv_wishart_lpdf(matrix y, real nu, matrix scale) {
  any factor = cholesky_decompose(y);
  return wishart__(factor, cholesky_decompose(scale), nu) - (rows(y) + 1) * log_diagonal__(factor);
}
// By Bartlett's decomposition.
matrix wishart_cholesky_rng(real nu, matrix scale) {
  any standard = 0 * scale;
  for (i in 1:rows(scale)) {
    for (j in 1:i) standard[i, j] = j < i ? std_normal_rng() : sqrt(chi_square_rng(nu - i + 1));
  }
  return scale * standard;
}
matrix wishart_rng(real nu, matrix scale) { return tcrossprod(wishart_cholesky_rng(nu, cholesky_decompose(scale))); }
matrix inv_wishart_rng(real nu, matrix scale) { return inverse_spd(wishart_rng(nu, inverse_spd(scale))); }
matrix inv_wishart_cholesky_rng(real nu, matrix scale) { return cholesky_decompose(inv_wishart_rng(nu, tcrossprod(scale))); }
