// Stan's transforms, which both a parameter's declaration and a program's own calls use. Each _constrain is its _jacobian
// with that left out, and each _holds__ is the check of a variable that is declared so.

elementwise real lower_bound_jacobian(real y, real least) {
  if (least == negative_infinity()) return y;
  jacobian += y;
  return least + exp(y);
}
elementwise real upper_bound_jacobian(real y, real most) { return most == positive_infinity() ? y : -lower_bound_jacobian(y, -most); }
elementwise real lower_upper_bound_jacobian(real y, real least, real most) {
  if (is_inf(least)) return upper_bound_jacobian(y, most);
  if (is_inf(most)) return lower_bound_jacobian(y, least);
  jacobian += log(most - least) + logistic_lpdf(y | 0, 1);
  return least + (most - least) * inv_logit(y);
}
elementwise real offset_multiplier_jacobian(real y, real shift, real scale) {
  jacobian += log(scale);
  return shift + scale * y;
}
elementwise real lower_bound_constrain(real y, real least);
elementwise real upper_bound_constrain(real y, real most);
elementwise real lower_upper_bound_constrain(real y, real least, real most);
elementwise real offset_multiplier_constrain(real y, real shift, real scale);
elementwise real lower_bound_unconstrain(real x, real least) { return is_inf(least) ? x : log(x - least); }
elementwise real upper_bound_unconstrain(real x, real most) { return is_inf(most) ? x : log(most - x); }
elementwise real lower_upper_bound_unconstrain(real x, real least, real most) {
  return is_inf(least) ? upper_bound_unconstrain(x, most) : log(x - least) - (is_inf(most) ? 0.0 : log(most - x));
}
elementwise real offset_multiplier_unconstrain(real x, real shift, real scale) { return (x - shift) / scale; }

vector gaps__(vector x) { return x[2:] - x[:size(x) - 1]; }
each_of_array vector ordered_jacobian(vector y) {
  jacobian += y[2:];
  return cumulative_sum(append_row(y[:min(size(y), 1)], exp(y[2:])));
}
each_of_array vector ordered_constrain(vector y);
each_of_array vector ordered_unconstrain(vector x) { return append_row(x[:min(size(x), 1)], log(gaps__(x))); }
int ordered_holds__(vector x) { return min(gaps__(x)) > 0; }

each_of_array vector positive_ordered_jacobian(vector y) {
  jacobian += y;
  return cumulative_sum(exp(y));
}
each_of_array vector positive_ordered_constrain(vector y);
each_of_array vector positive_ordered_unconstrain(vector x) { return log(gaps__(append_row(0, x))); }
int positive_ordered_holds__(vector x) { return min(x) >= 0 && ordered_holds__(x); }

each_of_array vector unit_vector_jacobian(vector y) {
  jacobian += -0.5 * square(y);
  return y / norm2(y);
}
each_of_array vector unit_vector_constrain(vector y);
each_of_array vector unit_vector_unconstrain(vector x) { return x; }
int unit_vector_holds__(vector x) { return abs(dot_self(x) - 1) <= tolerance__(); }

// In Helmert's basis, which is orthonormal, so that there is no Jacobian.
vector from_helmert__(vector y) {
  vector[size(y) + 1] x;
  real later = 0;
  for (back in 1:size(y)) {
    int k = size(y) + 1 - back;
    real own = y[k] * inv_sqrt(k * (k + 1.0));
    x[k + 1] = later - k * own;
    later += own;
  }
  x[1] = later;
  return x;
}
vector to_helmert__(vector x) {
  any sums = cumulative_sum(x);
  vector[size(x) - 1] y;
  for (k in 1:size(y)) y[k] = (sums[k] - k * x[k + 1]) * inv_sqrt(k * (k + 1.0));
  return y;
}
matrix each_row__(function f, matrix x, int columns) {
  matrix[rows(x), columns] all;
  for (i in 1:rows(x)) all[i] = f(x[i]')';
  return all;
}
each_of_array vector sum_to_zero_jacobian(vector y) { return from_helmert__(y); }
// For a matrix, Stan has that basis's first element last.
vector from_turned__(vector y) {
  any x = from_helmert__(y);
  return append_row(x[2:], x[1]);
}
vector to_turned__(vector x) { return to_helmert__(append_row(x[size(x)], x[:size(x) - 1])); }
each_of_array matrix sum_to_zero_jacobian(matrix y) {
  return each_row__(from_turned__, each_row__(from_turned__, y', rows(y) + 1)', cols(y) + 1);
}
each_of_array vector sum_to_zero_constrain(vector y);
each_of_array matrix sum_to_zero_constrain(matrix y);
each_of_array vector sum_to_zero_unconstrain(vector x) { return to_helmert__(x); }
each_of_array matrix sum_to_zero_unconstrain(matrix x) {
  return each_row__(to_turned__, each_row__(to_turned__, x', rows(x) - 1)', cols(x) - 1);
}
int sum_to_zero_holds__(vector x) { return abs(sum(x)) <= tolerance__() * (1 + norm1(x)); }
int sum_to_zero_holds__(matrix x) {
  return norm1(x * ones_vector(cols(x))) + norm1(ones_row_vector(rows(x)) * x) <= tolerance__() * (1 + sum(abs(x)));
}

each_of_array vector simplex_jacobian(vector y) {
  any logs = log_softmax(from_helmert__(y));
  jacobian += sum(logs) + 0.5 * log(size(logs));
  return exp(logs);
}
each_of_array vector simplex_constrain(vector y);
each_of_array vector simplex_unconstrain(vector x) { return to_helmert__(log(x)); }
int simplex_holds__(vector x) { return abs(sum(x) - 1) <= tolerance__() && min(x) >= 0; }

each_of_array matrix stochastic_row_jacobian(matrix y) { return each_row__(simplex_jacobian, y, cols(y) + 1); }
each_of_array matrix stochastic_row_constrain(matrix y);
each_of_array matrix stochastic_row_unconstrain(matrix x) { return each_row__(simplex_unconstrain, x, cols(x) - 1); }
int stochastic_row_holds__(matrix x) { return max(abs(x * ones_vector(cols(x)) - 1)) <= tolerance__() && min(x) >= 0; }
each_of_array matrix stochastic_column_jacobian(matrix y) { return stochastic_row_jacobian(y')'; }
each_of_array matrix stochastic_column_constrain(matrix y);
each_of_array matrix stochastic_column_unconstrain(matrix x) { return stochastic_row_unconstrain(x')'; }
int stochastic_column_holds__(matrix x) { return stochastic_row_holds__(x'); }

// The coordinates are the inverse tanh of the partial correlations. A factor has them row by row, and a matrix column by column.
int place_below__(int i, int j, int n, int is_by_row) { return is_by_row ? ((i - 1) * (i - 2)) %/% 2 + j : ((j - 1) * (2 * n - j)) %/% 2 + i - j; }
matrix correlation_factor__(vector y, int n, int is_factor) {
  any factor = rep_matrix(0, n, n);
  require_sizes__(size(y), (n * (n - 1)) %/% 2);
  for (i in 1:n) {
    real rest = 1;
    for (j in 1:i - 1) {
      real own = y[place_below__(i, j, n, is_factor)];
      real log_one_less_square = logistic_lpdf(2 * own | 0, 1) + 2 * log2();
      jacobian += 0.5 * ((is_factor ? i : n) - j + 1) * log_one_less_square;
      factor[i, j] = rest * tanh(own);
      rest *= exp(0.5 * log_one_less_square);
    }
    factor[i, i] = rest;
  }
  return factor;
}
vector partial_correlations__(matrix factor, int is_factor) {
  int n = rows(factor);
  vector[(n * (n - 1)) %/% 2] y;
  for (i in 1:n) {
    for (j in 1:i - 1) y[place_below__(i, j, n, is_factor)] = atanh(factor[i, j] / sqrt(1 - dot_self(factor[i, :j - 1])));
  }
  return y;
}
each_of_array matrix cholesky_factor_corr_jacobian(vector y, int n) { return correlation_factor__(y, n, 1); }
each_of_array matrix cholesky_factor_corr_constrain(vector y, int n);
each_of_array vector cholesky_factor_corr_unconstrain(matrix x) { return partial_correlations__(x, 1); }
int cholesky_factor_corr_holds__(matrix x) { return cholesky_factor_cov_holds__(x) && max(abs(rows_dot_self(x) - 1)) <= tolerance__(); }
each_of_array matrix corr_matrix_jacobian(vector y, int n) {
  any x = tcrossprod(correlation_factor__(y, n, 0));
  for (i in 1:n) x[i, i] = 1;
  return x;
}
each_of_array matrix corr_matrix_constrain(vector y, int n);
each_of_array vector corr_matrix_unconstrain(matrix x) { return partial_correlations__(cholesky__(x), 0); }
int corr_matrix_holds__(matrix x) { return cov_matrix_holds__(x) && max(abs(diagonal(x) - 1)) <= tolerance__(); }

// Row by row, with the logs of the diagonal.
int place_in_factor__(int i, int j, int columns) { return (min(i - 1, columns) * (min(i - 1, columns) + 1)) %/% 2 + max(i - 1 - columns, 0) * columns + j; }
each_of_array matrix cholesky_factor_cov_jacobian(vector y, int n, int m) {
  any factor = rep_matrix(0, n, m);
  require_sizes__(size(y), place_in_factor__(n + 1, 0, m));
  for (i in 1:n) {
    for (j in 1:min(i - 1, m)) factor[i, j] = y[place_in_factor__(i, j, m)];
    if (i <= m) factor[i, i] = lower_bound_jacobian(y[place_in_factor__(i, i, m)], 0);
  }
  return factor;
}
each_of_array matrix cholesky_factor_cov_constrain(vector y, int n, int m);
each_of_array vector cholesky_factor_cov_unconstrain(matrix x) {
  vector[place_in_factor__(rows(x) + 1, 0, cols(x))] y;
  for (i in 1:rows(x)) {
    for (j in 1:min(i, cols(x))) y[place_in_factor__(i, j, cols(x))] = j < i ? x[i, j] : log(x[i, j]);
  }
  return y;
}
int cholesky_factor_cov_holds__(matrix x) { return min(diagonal(x)) > 0 && sum(abs(x - lower_triangle__(x))) == 0; }
each_of_array matrix cov_matrix_jacobian(vector y, int n) {
  jacobian += n * log2();
  for (i in 1:n) jacobian += (n - i + 1) * y[place_in_factor__(i, i, n)];
  return tcrossprod(cholesky_factor_cov_jacobian(y, n, n));
}
each_of_array matrix cov_matrix_constrain(vector y, int n);
each_of_array vector cov_matrix_unconstrain(matrix x) { return cholesky_factor_cov_unconstrain(cholesky__(x)); }
int cov_matrix_holds__(matrix x) { return is_symmetric__(x) && has_pivots__(cholesky__(detach__(x))); }
