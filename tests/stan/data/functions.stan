// The frame around each expression of functions.tsv. `score` weighs the elements of a result by their places.
functions {
  real score(real x) { return x; }
  real score(vector x) { return dot_product(x, cos(linspaced_vector(rows(x), 1, rows(x)))); }
  real score(row_vector x) { return 2 * score(x'); }
  real score(matrix x) { return rows(x) + score(to_vector(x)); }
  real score(array[] real x) { return 3 * score(to_vector(x)); }
  real score(array[,] real x) { return score(to_matrix(x)); }
  real score(array[] vector x) { return score(x[1]) - 2 * score(x[size(x)]); }
  vector decay(real t, vector y, real rate, vector push) { return [y[2] + push[1] * t, -rate * y[1] - 0.3 * y[2] ^ 3]'; }
  array[] real old_decay(real t, array[] real y, array[] real theta, array[] real x_r, array[] int x_i) {
    return {-theta[1] * y[1] * x_r[1], theta[2] * y[1] - x_i[1] * y[2]};
  }
  vector system(vector x, real a, vector u) { return [x[1] ^ 3 + x[1] - a, x[2] + exp(x[2]) - x[1] * u[2]]'; }
  vector old_system(vector x, vector theta, array[] real x_r, array[] int x_i) { return system(x, theta[1], theta); }
  vector shard(vector shared, vector own, array[] real x_r, array[] int x_i) { return head(shared .* own * x_r[1], x_i[1]); }
  real bump(real x, real xc, array[] real theta, array[] real x_r, array[] int x_i) { return exp(-theta[1] * square(x - theta[2])); }
  real part(array[] int y, int first, int last, vector rates) { return poisson_lpmf(y | rates[first:last]); }
}
transformed data {
  matrix[4, 3] X = [[1, 0.5, -1], [0.2, -0.4, 0.3], [-1, 2, 0.1], [0.7, 0, 0.9]];
  array[3] int k = {2, 0, 3};
  array[4] int y = {1, 0, 0, 1};
  array[4] int level = {1, 4, 2, 3};
}
parameters {
  real a, b, c;
  vector[3] u, v;
  matrix[3, 3] m;
}
model {
  real p = inv_logit(a), q = inv_logit(b), s = exp(b), t = exp(c);
  vector[3] w = exp(v), shares = softmax(u), cuts = cumulative_sum(w) - 2;
  matrix[3, 3] S = add_diag(m * m', 1), T = add_diag(m' * m, w);
  matrix[3, 3] L = cholesky_decompose(S), C = quad_form_diag(S, inv_sqrt(diagonal(S)));
  matrix[4, 3] M = X * m;
  matrix[3, 3] moves = [shares', softmax(v)', softmax(u + v)'];
  target += score(EXPRESSION);
}
