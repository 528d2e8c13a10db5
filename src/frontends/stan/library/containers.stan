// Sizes, shapes, parts, sums and orders of containers.

int size(any x);
int num_elements(array[] any x);
int num_elements(bulk x);
array[] int dims(any x);
int rows(vector x);
int rows(row_vector x) { return 1; }
int rows(matrix x);
int cols(vector x) { return 1; }
int cols(row_vector x);
int cols(matrix x);

array[] same rep_array(any x, int n);
array[,] same rep_array(any x, int n, int m);
array[,,] same rep_array(any x, int n, int m, int k);
vector rep_vector(real x, int n);
row_vector rep_row_vector(real x, int n);
matrix rep_matrix(real x, int n, int m);
matrix rep_matrix(row_vector x, int n);
matrix rep_matrix(vector x, int m) { return rep_matrix(x', m)'; }

array[] int zeros_int_array(int n) { return rep_array(0, n); }
array[] real zeros_array(int n) { return rep_array(0.0, n); }
vector zeros_vector(int n) { return rep_vector(0, n); }
row_vector zeros_row_vector(int n) { return rep_row_vector(0, n); }
array[] int ones_int_array(int n) { return rep_array(1, n); }
array[] real ones_array(int n) { return rep_array(1.0, n); }
vector ones_vector(int n) { return rep_vector(1, n); }
row_vector ones_row_vector(int n) { return rep_row_vector(1, n); }
vector uniform_simplex(int n) { return rep_vector(inv(n), n); }
array[] int one_hot_int_array(int n, int k) {
  any x = zeros_int_array(n);
  x[k] = 1;
  return x;
}
array[] real one_hot_array(int n, int k) { return one_hot_int_array(n, k); }
vector one_hot_vector(int n, int k) { return to_vector(one_hot_int_array(n, k)); }
row_vector one_hot_row_vector(int n, int k) { return one_hot_vector(n, k)'; }
vector linspaced_vector(int n, data real low, data real high) {
  vector[n] x;
  for (i in 1:n) x[i] = i == n ? high : low + (i - 1) * ((high - low) / (n - 1));
  return x;
}
row_vector linspaced_row_vector(int n, data real low, data real high) { return linspaced_vector(n, low, high)'; }
array[] real linspaced_array(int n, data real low, data real high) { return to_array_1d(linspaced_vector(n, low, high)); }
// Where the steps do not come out even, the top is lowered, or each value is repeated.
array[] int linspaced_int_array(int n, int low, int high) {
  array[n] int x;
  int span = high - low + 1;
  for (i in 1:n) x[i] = n == 1 ? high : low + (span < n ? (i - 1) %/% ((n + span - 1) %/% span) : (i - 1) * ((span - 1) %/% (n - 1)));
  return x;
}

vector to_vector(bulk x);
row_vector to_row_vector(bulk x);
array[] int to_array_1d(array[] int x);
array[] int to_array_1d(array[,] int x);
array[] int to_array_1d(array[,,] int x);
array[] int to_array_1d(array[,,,] int x);
array[] real to_array_1d(array[] any x);
array[] real to_array_1d(bulk x);
array[,] real to_array_2d(matrix x);
matrix to_matrix(matrix x);
matrix to_matrix(array[,] real x);
matrix to_matrix(array[] row_vector x);
matrix to_matrix(vector x) { return rep_matrix(x, 1); }
matrix to_matrix(row_vector x) { return rep_matrix(x, 1); }
matrix to_matrix(bulk x, int n, int m) {
  matrix[n, m] shaped;
  require_sizes__(num_elements(x), n * m);
  for (j in 1:m) shaped[:, j] = segment(to_vector(x), (j - 1) * n + 1, n);
  return shaped;
}
matrix to_matrix(bulk x, int n, int m, int is_by_column) { return is_by_column ? to_matrix(x, n, m) : to_matrix(x, m, n)'; }

same segment(vec x, int first, int n) { return x[first:first + n - 1]; }
same segment(array[] any x, int first, int n) { return x[first:first + n - 1]; }
same head(vec x, int n) { return x[:n]; }
same head(array[] any x, int n) { return x[:n]; }
same tail(vec x, int n) { return x[size(x) - n + 1:]; }
same tail(array[] any x, int n) { return x[size(x) - n + 1:]; }
vector col(matrix x, int j) { return x[:, j]; }
row_vector row(matrix x, int i) { return x[i]; }
vector sub_col(matrix x, int i, int j, int n) { return x[i:i + n - 1, j]; }
row_vector sub_row(matrix x, int i, int j, int m) { return x[i, j:j + m - 1]; }
matrix block(matrix x, int i, int j, int n, int m) { return x[i:i + n - 1, j:j + m - 1]; }
same reversed__(any x) {
  any turned = x;
  for (i in 1:size(x)) turned[i] = x[size(x) + 1 - i];
  return turned;
}
same reverse(vec x) { return reversed__(x); }
same reverse(array[] any x) { return reversed__(x); }

same append_array(array[] any a, array[] any b);
vector append_row(vector a, vector b);
vector append_row(real a, vector b) { return append_row(rep_vector(a, 1), b); }
vector append_row(vector a, real b) { return append_row(a, rep_vector(b, 1)); }
matrix append_row(matrix a, matrix b);
matrix append_row(matrix a, row_vector b) { return append_row(a, to_matrix(b)); }
matrix append_row(row_vector a, matrix b) { return append_row(to_matrix(a), b); }
matrix append_row(row_vector a, row_vector b) { return [a, b]; }
row_vector append_col(row_vector a, row_vector b) { return append_row(a', b')'; }
row_vector append_col(real a, row_vector b) { return append_row(a, b')'; }
row_vector append_col(row_vector a, real b) { return append_row(a', b)'; }
matrix append_col(matrix a, matrix b) { return append_row(a', b')'; }
matrix append_col(matrix a, vector b) { return append_row(a', b')'; }
matrix append_col(vector a, matrix b) { return append_row(a', b')'; }
matrix append_col(vector a, vector b) { return [a', b']'; }

int sum(array[] int x) {
  int total = 0;
  for (term in x) total += term;
  return total;
}
real sum(line x);
real sum(matrix x);
int prod(array[] int x) {
  int total = 1;
  for (factor in x) total *= factor;
  return total;
}
real prod(bulk x) {
  real total = 1;
  for (factor in x) total *= factor;
  return total;
}
int max(array[] int x) {
  int best = x[1];
  for (one in x) best = max(best, one);
  return best;
}
int min(array[] int x) { return -max(-x); }
real max(bulk x) {
  real best = negative_infinity();
  for (one in x) best = max__(one, best);
  return best;
}
real min(bulk x) { return -max(-x); }
real mean(bulk x) { return sum(x) / num_elements(x); }
real variance(bulk x) {
  real center = mean(x);
  return dot_self(to_vector(x) - center) / max(num_elements(x) - 1, 1);
}
real sd(bulk x) { return sqrt(variance(x)); }
real norm1(line x) { return sum(abs(x)); }
real norm2(line x) { return sqrt(sum(square(x))); }
real squared_distance(real a, real b) { return square(a - b); }
real squared_distance(vec a, vec b) { return dot_self(to_vector(a) - to_vector(b)); }
real distance(real a, real b) { return abs(a - b); }
real distance(vec a, vec b) { return sqrt(squared_distance(a, b)); }
same running_sums__(any x) {
  any sums = x;
  for (i in 2:size(x)) sums[i] += sums[i - 1];
  return sums;
}
array[] int cumulative_sum(array[] int x) { return running_sums__(x); }
same cumulative_sum(line x) { return running_sums__(x); }

// A merge sort, from runs of 1 upwards.
array[] int sort_indices_asc(line x) {
  int n = size(x);
  any order = linspaced_int_array(n, 1, n);
  int run = 1;
  while (run < n) {
    any old = order;
    for (pair in 0:(n - 1) %/% (2 * run)) {
      int first = 2 * run * pair + 1;
      int middle = min(first + run, n + 1);
      int end = min(middle + run, n + 1);
      int left = first;
      int right = middle;
      for (k in first:end - 1) {
        int takes_left = right == end || (left < middle && x[old[left]] <= x[old[right]]);
        order[k] = takes_left ? old[left] : old[right];
        left += takes_left;
        right += !takes_left;
      }
    }
    run *= 2;
  }
  return order;
}
array[] int sort_indices_desc(line x) { return sort_indices_asc(-x); }
array[] int sort_asc(array[] int x) { return x[sort_indices_asc(x)]; }
same sort_asc(line x) { return x[sort_indices_asc(x)]; }
array[] int sort_desc(array[] int x) { return x[sort_indices_desc(x)]; }
same sort_desc(line x) { return x[sort_indices_desc(x)]; }
int rank(line x, int k) {
  int below = 0;
  for (one in x) below += one < x[k];
  return below;
}
array[] real quantile(data line x, data array[] real p) {
  any sorted = sort_asc(x);
  array[size(p)] real found;
  for (k in 1:size(p)) {
    real place = 1 + (size(x) - 1) * p[k];
    found[k] = sorted[to_int(place)] + (place - floor(place)) * (sorted[to_int(ceil(place))] - sorted[to_int(place)]);
  }
  return found;
}
real quantile(data line x, data real p) { return quantile(x, {p})[1]; }

// For the functions that take one value or an array of them.
int count__(vec x) { return 1; }
int count__(array[] vec x) { return size(x); }
vector item__(vec x, int i) { return to_vector(x); }
vector item__(array[] vec x, int i) { return to_vector(x[i]); }
int element__(int x, int i) { return x; }
int element__(array[] int x, int i) { return x[i]; }
real element__(real x, int i) { return x; }
real element__(line x, int i) { return x[i]; }
int common_count__(int one, int other) {
  if (one != 1 && other != 1) require_sizes__(one, other);
  return one == 1 ? other : one;
}
