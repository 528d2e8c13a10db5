// Sums in parts, differential equations, roots and integrals.

// The chains fill the cores already, so a sum is one part.
real reduce_sum(function f, array[] any x, int grain) { return size(x) == 0 ? 0.0 : f(x, 1, size(x)); }
real reduce_sum_static(function f, array[] any x, int grain) { return size(x) == 0 ? 0.0 : f(x, 1, size(x)); }
vector map_rect(function f, vector shared, array[] vector own, data array[,] real x_r, data array[,] int x_i) {
  array[size(own)] int sizes;
  for (k in 1:size(own)) sizes[k] = size(f(shared, own[k], x_r[k], x_i[k]));
  vector[sum(sizes)] all;
  any ends = cumulative_sum(sizes);
  for (k in 1:size(own)) all[ends[k] - sizes[k] + 1:ends[k]] = f(shared, own[k], x_r[k], x_i[k]);
  return all;
}

matrix jacobian_of__(function f, vector z, int n) {
  matrix[n, size(z)] all;
  for (k in 1:n) all[k] = gradient_of__(f, z, k)';
  return all;
}

// An ODE goes to the solvers of kernels/math/ode.hpp, beside its sensitivities to the start and the parameters. Those
// then give the result its gradient, so no step is taped. As in Stan, the steps follow their error too.
void ode_tick__(matrix slopes, matrix bundle, matrix forcing, vector point, vector control, vector spare);
void stiff_ode_tick__(matrix slopes, matrix bundle, matrix forcing, vector point, vector control, vector spare);
int ode_spare_size__(matrix slopes, matrix bundle);
int needs_gradient__();

// z has the time, the n states, and the parameters.
vector rates__(vector z, function f, int n) {
  function own = with_parameters__(f, z[n + 2:]);
  return own(z[1], z[2:n + 1]);
}

array[] vector solve_ode__(function f, vector y0, real t0, array[] real times, real relative, real absolute, real most_steps, int is_stiff) {
  int n = size(y0);
  any inputs = parameters_of__(f);
  any theta = detach__(inputs);
  function rates = bind__(rates__, f, n);
  int starts = needs_gradient__() && size(parameters_of__(bind__(f, y0, t0))) > size(theta) ? n : 0;
  int width = 1 + starts + needs_gradient__() * size(theta);
  real first = detach__(t0);
  // All that follows is linear in these, which are 0 but have derivatives.
  vector[width - 1] changes;
  if (starts > 0) changes[:n] = y0 - detach__(y0) - rates(append_row(first, append_row(detach__(y0), theta))) * (t0 - first);
  if (width > 1 + starts) changes[starts + 1:] = inputs - theta;

  matrix[n, 1 + n] slopes = rep_matrix(0, n, 1 + n);
  matrix[n, width] bundle = rep_matrix(0, n, width);
  bundle[:, 1] = detach__(y0);
  for (k in 1:starts) bundle[k, 1 + k] = 1;
  matrix[n, width] forcing = rep_matrix(0, n, width);
  vector[1 + n] point = append_row(first, detach__(y0));
  real first_step = size(times) == 0 ? 0.0 : 0.01 * (detach__(max(times)) - first);
  // As ode::Control has them: the time, the goal, and sixth the steps that are left.
  vector[10] control = [first, first, first_step, relative, absolute, 0, width, 0, 0, 0]';
  vector[ode_spare_size__(slopes, bundle)] spare = zeros_vector(ode_spare_size__(slopes, bundle));

  array[size(times)] vector[n] all;
  for (place in 1:size(times)) {
    real goal = detach__(times[place]);
    if (!(goal >= control[1])) reject("the times of an ODE must rise, but ", goal, " comes after ", control[1]);
    control[2] = goal;
    // All the chains of a vector or a warp wait for the slowest.
    control[6] = fmin(most_steps, 10000);
    control[8:] = zeros_vector(3);
    point = append_row(control[1], bundle[:, 1]);
    while (control[1] < goal && control[6] > 0) {
      any z = append_row(point, theta);
      forcing[:, 1] = rates(z);
      if (width > 1 || is_stiff) {
        any derivatives = jacobian_of__(rates, z, n);
        slopes = derivatives[:, :n + 1];
        if (width > 1 + starts) forcing[:, starts + 2:] = derivatives[:, n + 2:];
      }
      if (is_stiff) stiff_ode_tick__(slopes, bundle, forcing, point, control, spare);
      else ode_tick__(slopes, bundle, forcing, point, control, spare);
    }
    if (control[1] < goal) reject("the ODE solver is stuck at the time ", control[1]);
    all[place] = bundle[:, 1] + rates(append_row(goal, append_row(bundle[:, 1], theta))) * (times[place] - goal);
    if (width > 1) all[place] += bundle[:, 2:] * changes;
  }
  return all;
}

// Newton's method, whose steps are halved until the residual falls. A last step gives the root its derivatives.
vector find_root__(function f, vector guess, real tolerance, real most_steps) {
  function fixed = with_parameters__(f, detach__(parameters_of__(f)));
  any x = detach__(guess);
  any residual = fixed(x);
  any inverted = rep_matrix(0, size(x), size(x));
  real share = 1;
  for (turn in 1:to_int__(fmin(most_steps, 1000))) {
    if (share == 1) inverted = inverse(jacobian_of__(fixed, x, size(x)));
    any step = inverted * residual;
    if (!(share * norm2(step) > 10 * epsilon__() * norm2(x))) break;
    any trial = fixed(x - share * step);
    if (norm2(trial) < norm2(residual)) {
      x -= share * step;
      residual = trial;
      share = 1;
    } else {
      share *= 0.5;
    }
  }
  if (!(norm2(residual) <= tolerance || norm2(inverted * residual) <= 100 * epsilon__() * norm2(x))) {
    reject("no root was found: the residual is still ", norm2(residual));
  }
  return x - inverted * f(x);
}
vector solve_newton(function f, vector guess) { return find_root__(f, guess, 1e-6, 200); }
vector solve_powell(function f, vector guess) { return find_root__(f, guess, 1e-6, 200); }
vector solve_newton_tol(function f, vector guess, data real step, data real tolerance, data int steps) {
  return find_root__(f, guess, tolerance, steps);
}
vector solve_powell_tol(function f, vector guess, data real step, data real tolerance, data int steps) {
  return find_root__(f, guess, tolerance, steps);
}
vector algebra_solver(function f, vector guess, vector theta, data array[] real x_r, data array[] int x_i) {
  return find_root__(bind__(f, theta, x_r, x_i), guess, 1e-6, 1000);
}
vector algebra_solver(function f, vector guess, vector theta, data array[] real x_r, data array[] int x_i,
    data real step, data real tolerance, data real steps) {
  return find_root__(bind__(f, theta, x_r, x_i), guess, tolerance, steps);
}
vector algebra_solver_newton(function f, vector guess, vector theta, data array[] real x_r, data array[] int x_i) {
  return find_root__(bind__(f, theta, x_r, x_i), guess, 1e-6, 1000);
}
vector algebra_solver_newton(function f, vector guess, vector theta, data array[] real x_r, data array[] int x_i,
    data real step, data real tolerance, data real steps) {
  return find_root__(bind__(f, theta, x_r, x_i), guess, tolerance, steps);
}

// Takahasi and Mori's double exponential rule, whose step is halved until two results agree. f takes a point, and
// its signed distance from the nearer end. As for an ODE, the gradient is summed beside the value, and no node is taped.

// The term at t, where z has the two limits and then the parameters.
vector node__(vector z, function f, real t) {
  function own = with_parameters__(f, z[3:]);
  real a = z[1];
  real b = z[2];
  real u = 0.5 * pi() * sinh(t);
  real x;
  real gap = not_a_number();
  real weight;
  if (is_inf(a) && is_inf(b)) {
    x = sinh(u);
    weight = abs(t) < 3.3 ? cosh(u) : 0.0;
  } else if (is_inf(a) || is_inf(b)) {
    x = is_inf(b) ? a + exp(u) : b - exp(u);
    weight = t < 3.3 ? exp(u) : 0.0;
  } else {
    gap = (b - a) * (t < 0 ? -inv_logit(2 * u) : inv_logit(-2 * u));
    x = (t < 0 ? a : b) - gap;
    weight = 2 * (b - a) * inv_logit(2 * u) * inv_logit(-2 * u);
  }
  return [weight > 0 && x > a && x < b ? 0.5 * pi() * cosh(t) * weight * own(x, gap) : 0.0]';
}
real integral__(function f, real a, real b, real tolerance) {
  any inputs = append_row([a, b]', parameters_of__(f));
  any z = detach__(inputs);
  any gradient = zeros_vector(size(z));
  real total = 0;
  real scale = 0;
  real h = 1;
  if (a > b) reject("an integral's lower limit ", a, " is above its upper ", b);
  while (1) {
    real last = total;
    if (h < 0.003) reject("the integral has not reached its tolerance");
    h *= 0.5;
    // After the first level, only the odd nodes are new.
    for (k in 1:(h == 0.5 ? 17 : to_int__(4 / h))) {
      real t = (h == 0.5 ? k - 1 : 2 * k - 1) * h - 4;
      real term = node__(z, f, t)[1];
      total += term;
      scale += abs(term);
      gradient += gradient_of__(bind__(node__, f, t), z, 1);
    }
    if (h < 0.2 && !(abs(total - 2 * last) > fmax(tolerance, 100 * epsilon__()) * scale)) break;
  }
  for (k in 1:size(z)) total += gradient[k] * where__(is_inf(z[k]), 0, inputs[k] - z[k]);
  return h * total;
}
real integrate_1d(function f, real a, real b, array[] real theta, data array[] real x_r, data array[] int x_i, data real tolerance) {
  return integral__(bind__(f, theta, x_r, x_i), a, b, tolerance);
}
real integrate_1d(function f, real a, real b, array[] real theta, data array[] real x_r, data array[] int x_i) {
  return integrate_1d(f, a, b, theta, x_r, x_i, 1.5e-8);
}
