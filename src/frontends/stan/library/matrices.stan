// Products, decompositions and sparse matrices.

real dot_product(vec a, vec b) { return sum(to_vector(a) .* to_vector(b)); }
real dot_product(array[] real a, array[] real b) { return sum(to_vector(a) .* to_vector(b)); }
real dot_self(vec x) { return sum(square(x)); }
vector rows_dot_product(matrix a, matrix b) {
  vector[rows(a)] products;
  require_sizes__(rows(a), rows(b));
  for (i in 1:rows(a)) products[i] = dot_product(a[i], b[i]);
  return products;
}
vector rows_dot_product(vector a, vector b) { return a .* b; }
vector rows_dot_product(row_vector a, row_vector b) { return [dot_product(a, b)]'; }
row_vector columns_dot_product(matrix a, matrix b) { return rows_dot_product(a', b')'; }
row_vector columns_dot_product(vector a, vector b) { return [dot_product(a, b)]; }
row_vector columns_dot_product(row_vector a, row_vector b) { return a .* b; }
vector rows_dot_self(matrix x) { return rows_dot_product(x, x); }
vector rows_dot_self(vec x) { return rows_dot_product(x, x); }
row_vector columns_dot_self(matrix x) { return columns_dot_product(x, x); }
row_vector columns_dot_self(vec x) { return columns_dot_product(x, x); }

vector diagonal(matrix x) {
  vector[min(rows(x), cols(x))] own;
  for (i in 1:size(own)) own[i] = x[i, i];
  return own;
}
matrix add_diag(matrix x, reals d) {
  any own = x;
  if (size(dims(d)) > 0) require_sizes__(size(d), min(rows(x), cols(x)));
  for (i in 1:min(rows(x), cols(x))) own[i, i] += element__(d, i);
  return own;
}
matrix diag_matrix(vector d) { return add_diag(rep_matrix(0, size(d), size(d)), d); }
matrix identity_matrix(int n) { return add_diag(rep_matrix(0, n, n), 1); }
matrix diag_pre_multiply(vec d, matrix x) { return rep_matrix(to_vector(d), cols(x)) .* x; }
matrix diag_post_multiply(matrix x, vec d) { return x .* rep_matrix(to_row_vector(d), rows(x)); }
matrix quad_form_diag(matrix x, vec d) { return (to_vector(d) * to_row_vector(d)) .* x; }
matrix lower_triangle__(matrix x) {
  any own = x;
  for (i in 1:rows(x)) {
    for (j in i + 1:cols(x)) own[i, j] = 0;
  }
  return own;
}
matrix symmetrize_from_lower_tri(matrix x) {
  any own = x;
  require_sizes__(rows(x), cols(x));
  for (i in 1:rows(x)) {
    for (j in i + 1:cols(x)) own[i, j] = x[j, i];
  }
  return own;
}
matrix tcrossprod(matrix x) {
  any own = x;
  return own * own';
}
matrix crossprod(matrix x) { return tcrossprod(x'); }
matrix multiply_lower_tri_self_transpose(matrix x) { return tcrossprod(lower_triangle__(x)); }
real trace(matrix x) { return sum(diagonal(x)); }
real trace_dot(matrix a, matrix b) { return sum(a .* b'); }
real quad_form(matrix a, vector b) { return b' * (a * b); }
matrix quad_form(matrix a, matrix b) { return b' * (a * b); }
real quad_form_sym(matrix a, vector b) { return quad_form(a, b); }
matrix quad_form_sym(matrix a, matrix b) { return symmetrize_from_lower_tri(quad_form(a, b)); }
real trace_quad_form(matrix a, vector b) { return quad_form(a, b); }
real trace_quad_form(matrix a, matrix b) { return sum(b .* (a * b)); }
real trace_gen_quad_form(matrix d, matrix a, matrix b) { return trace_dot(d, quad_form(a, b)); }

int is_symmetric__(matrix x) {
  real excess = 0;
  require_sizes__(rows(x), cols(x));
  for (i in 1:rows(x)) {
    for (j in 1:i - 1) excess += detach__(fdim(abs(x[i, j] - x[j, i]), tolerance__() * (1 + abs(x[i, i]) + abs(x[j, j]))));
  }
  return excess == 0;
}
matrix cholesky__(matrix x);
// A pivot that fails spoils all that follow it.
int has_pivots__(matrix factor) { return rows(factor) == 0 || factor[rows(factor), rows(factor)] > 0; }
matrix cholesky_decompose(matrix x) {
  if (!is_symmetric__(x)) reject("the matrix is not symmetric");
  return checked_factor__(cholesky__(x));
}
matrix checked_factor__(matrix factor) {
  if (!has_pivots__(factor)) reject("the matrix is not positive definite");
  return factor;
}
matrix solve_lower__(matrix factor, matrix x);
matrix mdivide_left_tri_low(matrix factor, matrix x) { return solve_lower__(factor, x); }
vector mdivide_left_tri_low(matrix factor, vector x) { return solve_lower__(factor, to_matrix(x))[:, 1]; }
// With its rows and columns in reverse order, a lower triangle's transpose is lower too.
matrix mdivide_right_tri_low(matrix x, matrix factor) {
  any back = reverse(linspaced_int_array(rows(factor), 1, rows(factor)));
  require_sizes__(cols(x), rows(factor));
  return solve_lower__(factor[back, back]', x[:, back]')[back]';
}
row_vector mdivide_right_tri_low(row_vector x, matrix factor) { return mdivide_right_tri_low(to_matrix(x), factor)[1]; }
matrix chol2inv(matrix factor) { return crossprod(solve_lower__(factor, identity_matrix(rows(factor)))); }
matrix inverse_spd(matrix x) { return chol2inv(cholesky_decompose(x)); }
matrix solve_both__(matrix factor, matrix x) { return mdivide_right_tri_low(solve_lower__(factor, x)', factor)'; }
matrix mdivide_left_spd(matrix a, matrix x) { return solve_both__(cholesky_decompose(a), x); }
vector mdivide_left_spd(matrix a, vector x) { return mdivide_left_spd(a, to_matrix(x))[:, 1]; }
matrix mdivide_right_spd(matrix x, matrix a) { return mdivide_left_spd(a, x')'; }
row_vector mdivide_right_spd(row_vector x, matrix a) { return mdivide_left_spd(a, x')'; }
real log_diagonal__(matrix factor) { return sum(log(diagonal(factor))); }
real log_determinant_spd(matrix x) { return 2 * log_diagonal__(cholesky_decompose(x)); }

matrix inverse(matrix x);
matrix mdivide_left(matrix a, matrix x) { return inverse(a) * x; }
vector mdivide_left(matrix a, vector x) { return inverse(a) * x; }
matrix mdivide_right(matrix x, matrix a) { return x * inverse(a); }
row_vector mdivide_right(row_vector x, matrix a) { return x * inverse(a); }
// Its log size, and its sign.
vector determinant__(matrix x);
real log_determinant(matrix x) { return determinant__(x)[1]; }
real determinant(matrix x) {
  any parts = determinant__(x);
  return detach__(parts[2]) * exp(parts[1]);
}
// Of a matrix of full rank.
matrix generalized_inverse(matrix x) {
  return rows(x) < cols(x) ? mdivide_left_spd(tcrossprod(x), x)' : mdivide_left_spd(crossprod(x), x');
}
matrix eigenvectors_sym(matrix x);
tuple(matrix, vector) eigendecompose_sym(matrix x) { return (eigenvectors_sym(x), eigenvalues_sym(x)); }
vector eigenvalues_sym(matrix x);

// Householder's reflections. It gives R above `columns` columns of Q, and R has no negative diagonal.
matrix qr__(matrix x, int columns) {
  int n = rows(x);
  int count = min(n, cols(x));
  any r = x;
  any normals = rep_matrix(0, count, n);
  any q = add_diag(rep_matrix(0, n, columns), 1);
  for (k in 1:count) {
    normals[k, k:] = r[k:, k]';
    normals[k, k] += where__(r[k, k] < 0, -1, 1) * norm2(r[k:, k]);
    real length = norm2(normals[k]);
    normals[k] *= sqrt2() / where__(length == 0, 1, length);
    r -= normals[k]' * (normals[k] * r);
    r[k + 1:, k] = zeros_vector(n - k);
    if (r[k, k] < 0) {
      r[k] = -r[k];
      q[k, k] = -1;
    }
  }
  for (k in 1:count) q -= normals[count + 1 - k]' * (normals[count + 1 - k] * q);
  return append_col(r, q);
}
matrix qr_Q(matrix x) { return qr__(x, rows(x))[:, cols(x) + 1:]; }
matrix qr_R(matrix x) { return qr__(x, min(dims(x)))[:, :cols(x)]; }
matrix qr_thin_Q(matrix x) { return qr__(x, min(dims(x)))[:, cols(x) + 1:]; }
matrix qr_thin_R(matrix x) { return qr_R(x)[:min(dims(x))]; }
tuple(matrix, matrix) qr(matrix x) { return (qr_Q(x), qr_R(x)); }
tuple(matrix, matrix) qr_thin(matrix x) { return (qr_thin_Q(x), qr_thin_R(x)); }

// The eigenvalues of [0 R; R' 0] are plus and minus R's singular values. Those of R'R would lose half their digits.
matrix doubled__(matrix x) {
  any r = qr_thin_R(rows(x) < cols(x) ? x' : x);
  return append_row(append_col(0 * r, -r), append_col(-r', 0 * r));
}
vector singular_values(matrix x) { return -eigenvalues_sym(doubled__(x))[:min(dims(x))]; }
matrix long_vectors__(matrix x) {
  int n = min(dims(x));
  return sqrt2() * qr_thin_Q(rows(x) < cols(x) ? x' : x) * eigenvectors_sym(doubled__(x))[:n, :n];
}
matrix short_vectors__(matrix x) { return sqrt2() * eigenvectors_sym(doubled__(x))[min(dims(x)) + 1:, :min(dims(x))]; }
matrix svd_U(matrix x) { return rows(x) < cols(x) ? short_vectors__(x) : long_vectors__(x); }
matrix svd_V(matrix x) { return rows(x) < cols(x) ? long_vectors__(x) : short_vectors__(x); }
tuple(matrix, vector, matrix) svd(matrix x) { return (svd_U(x), singular_values(x), svd_V(x)); }

matrix matrix_power(matrix x, int n) {
  any power = identity_matrix(rows(x));
  if (n < 0) reject("a matrix's power must not be negative, but is ", n);
  for (k in 1:n) power *= x;
  return power;
}
// Taylor's series at a norm under 1/2, and then squares.
matrix matrix_exp(matrix x) {
  real squares = fmin(fmax(ceil(log2(detach__(max(abs(x) * ones_vector(cols(x)))))) + 1, 0), 60);
  any small = x * exp(-log2() * squares);
  any power = identity_matrix(rows(x));
  for (k in 1:14) power = add_diag(small * power / (15 - k), 1);
  for (k in 1:to_int__(squares)) power *= power;
  return power;
}
matrix matrix_exp_multiply(matrix a, matrix b) { return matrix_exp(a) * b; }
matrix scale_matrix_exp_multiply(real t, matrix a, matrix b) { return matrix_exp(t * a) * b; }

// Compressed rows: the values w, their columns v, and where each row starts, u.
vector csr_matrix_times_vector(int n, int m, vector w, array[] int v, array[] int u, vector x) {
  vector[n] product;
  require_sizes__(m, size(x));
  for (i in 1:n) product[i] = dot_product(w[u[i]:u[i + 1] - 1], x[v[u[i]:u[i + 1] - 1]]);
  return product;
}
matrix csr_to_dense_matrix(int n, int m, vector w, array[] int v, array[] int u) {
  any x = rep_matrix(0, n, m);
  for (i in 1:n) x[i, v[u[i]:u[i + 1] - 1]] = w[u[i]:u[i + 1] - 1]';
  return x;
}
array[] int csr_extract_u(matrix x) {
  any starts = ones_int_array(rows(x) + 1);
  for (i in 1:rows(x)) {
    for (one in x[i]) starts[i + 1] += one != 0;
    starts[i + 1] += starts[i] - 1;
  }
  return starts;
}
// Counted row after row, from 0.
array[] int nonzero_places__(matrix x) {
  array[csr_extract_u(x)[rows(x) + 1] - 1] int places;
  int count = 0;
  for (k in 1:size(x)) {
    if (to_vector(x')[k] == 0) continue;
    count += 1;
    places[count] = k - 1;
  }
  return places;
}
elementwise int column_at__(int place, int columns) { return place % columns + 1; }
array[] int csr_extract_v(matrix x) { return column_at__(nonzero_places__(x), cols(x)); }
tuple(vector, array[] int, array[] int) csr_extract(matrix x) { return (csr_extract_w(x), csr_extract_v(x), csr_extract_u(x)); }
vector csr_extract_w(matrix x) { return to_vector(x')[column_at__(nonzero_places__(x), size(x))]; }
