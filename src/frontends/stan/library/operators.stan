// The operators, under the names that Stan gives their functions.

int add(int a, int b);
algebraic real add(real a, real b);
int subtract(int a, int b);
algebraic real subtract(real a, real b);
elementwise int minus(int x);
elementwise real minus(real x);
int plus(int x) { return x; }
algebraic real plus(real x) { return x; }

int multiply(int a, int b);
real multiply(real a, real b);
same multiply(real a, vec b) { return a .* b; }
same multiply(vec a, real b) { return a .* b; }
matrix multiply(real a, matrix b) { return a .* b; }
matrix multiply(matrix a, real b) { return a .* b; }
int elt_multiply(int a, int b) { return a * b; }
algebraic real elt_multiply(real a, real b) { return a * b; }

real multiply(row_vector a, vector b) { return dot_product(a, b); }
vector multiply(matrix a, vector b) {
  vector[rows(a)] product;
  require_sizes__(cols(a), rows(b));
  for (i in 1:rows(a)) product[i] = a[i] * b;
  return product;
}
row_vector multiply(row_vector a, matrix b) { return (b' * a')'; }
matrix multiply(vector a, row_vector b) { return rep_matrix(a, cols(b)) .* rep_matrix(b, rows(a)); }
matrix multiply(matrix a, matrix b) {
  matrix[rows(a), cols(b)] product;
  require_sizes__(cols(a), rows(b));
  for (i in 1:rows(a)) {
    for (j in 1:cols(b)) product[i, j] = a[i] * b[:, j];
  }
  return product;
}

int divide(int a, int b);
real divide(real a, real b);
same divide(vec a, real b) { return a ./ b; }
same divide(real a, vec b) { return a ./ b; }
matrix divide(matrix a, real b) { return a ./ b; }
matrix divide(real a, matrix b) { return a ./ b; }
int elt_divide(int a, int b) { return divide(a, b); }
algebraic real elt_divide(real a, real b) { return divide(a, b); }

int divide__(int a, int b) { return divide(a, b); }
real divide__(real a, real b) { return divide(a, b); }
same divide__(vec a, real b) { return a ./ b; }
same divide__(real a, vec b) { return a ./ b; }
matrix divide__(matrix a, real b) { return a ./ b; }
matrix divide__(real a, matrix b) { return a ./ b; }
matrix divide__(matrix a, matrix b) { return mdivide_right(a, b); }
row_vector divide__(row_vector a, matrix b) { return mdivide_right(a, b); }
int int_divide__(int a, int b) { return divide(a, b); }
int modulus(int a, int b);
real power__(real x, real y) { return pow(x, y); }
// Stan takes this for each element too, and warns of it.
matrix power__(matrix x, real y) { return pow(x, y); }

matrix transpose(matrix x);
row_vector transpose(vector x);
vector transpose(row_vector x);

int logical_lt(int a, int b);
int logical_lt(real a, real b);
int logical_lte(int a, int b);
int logical_lte(real a, real b);
int logical_eq(int a, int b);
int logical_eq(real a, real b);
int logical_gt(int a, int b) { return b < a; }
int logical_gt(real a, real b) { return b < a; }
int logical_gte(int a, int b) { return b <= a; }
int logical_gte(real a, real b) { return b <= a; }
int logical_neq(int a, int b) { return !(a == b); }
int logical_neq(real a, real b) { return !(a == b); }
int logical_negation(int x) { return x == 0; }
int logical_and(int a, int b) { return a && b; }
int logical_or(int a, int b) { return a || b; }

// What the rest of the library is made with.

// Both sides are computed, so the other must have finite derivatives.
real where__(real condition, real yes, real no);
// The same value, with no derivative.
elementwise real detach__(real x);
// Of the chains' precision.
real epsilon__();
// How far a simplex's sum may be off, say: more where the values are stored draws.
real slack__();
real tolerance__() { return fmax(slack__(), 500 * epsilon__()); }
int is_constant__(real x);
// A whole number where x is within rounding of one, unless x depends on a parameter of the density.
real snapped__(real x);
real nearest_whole__(real x) { return x + detach__(where__(abs(x - round(x)) < 2e-14 * abs(x), round(x) - x, 0)); }
void require_sizes__(int one, int other);

// A function is passed with the arguments that follow those of each call. Those that may hold parameters can be
// packed into a vector, and replaced.
function bind__(function f, any a);
function bind__(function f, any a, any b);
function bind__(function f, any a, any b, any c);
function bind__(function f, function g);
function bind__(function f, function g, any b);
vector parameters_of__(function f);
function with_parameters__(function f, vector packed);
// Of f(z)[k], with no derivative of its own.
vector gradient_of__(function f, vector z, int k);
