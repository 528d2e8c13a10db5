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

// An ODE is solved with no derivatives, beside its sensitivities to the start and the parameters. Those then give the
// result its gradient, so no step is taped. The steps follow the error of the state alone.

// z has the time, the n states, and the parameters.
vector rates__(vector z, function f, int n) {
  function own = with_parameters__(f, z[n + 2:]);
  return own(z[1], z[2:n + 1]);
}
matrix sensitivity_rates__(function rates, vector z, matrix sensitivities) {
  int n = rows(sensitivities);
  any derivatives = jacobian_of__(rates, z, n);
  any all = derivatives[:, 2:n + 1] * sensitivities;
  all[:, n + 1:] += derivatives[:, n + 2:];
  return all;
}

array[] vector solve_ode__(function f, vector y0, real t0, array[] real times, real relative, real absolute, real most_steps, int is_stiff) {
  int n = size(y0);
  any inputs = append_row(y0, parameters_of__(f));
  any theta = detach__(inputs[n + 1:]);
  function rates = bind__(rates__, f, n);
  real t = detach__(t0);
  any y = detach__(y0);
  any S = add_diag(rep_matrix(0, n, size(inputs)), 1);
  // All that follows is linear in these, which are 0 but have derivatives.
  any changes = inputs - detach__(inputs);
  changes[:n] -= rates(append_row(t, append_row(y, theta))) * (t0 - t);
  // Dormand and Prince's tableau, and then the weights of its error.
  any A = [[0, 0, 0, 0, 0, 0, 0], [0.2, 0, 0, 0, 0, 0, 0], [0.075, 0.225, 0, 0, 0, 0, 0],
           [44.0 / 45, -56.0 / 15, 32.0 / 9, 0, 0, 0, 0],
           [19372.0 / 6561, -25360.0 / 2187, 64448.0 / 6561, -212.0 / 729, 0, 0, 0],
           [9017.0 / 3168, -355.0 / 33, 46732.0 / 5247, 49.0 / 176, -5103.0 / 18656, 0, 0],
           [35.0 / 384, 0, 500.0 / 1113, 125.0 / 192, -2187.0 / 6784, 11.0 / 84, 0],
           [71.0 / 57600, 0, -71.0 / 16695, 71.0 / 1920, -17253.0 / 339200, 22.0 / 525, -0.025]];
  any stage_times = [0, 0.2, 0.3, 0.8, 8.0 / 9, 1, 1];
  // For a stiff one, the linearly implicit Euler method with 1 to 6 substeps is extrapolated, with and without the first.
  any weights = [-1.0 / 120, 4.0 / 3, -81.0 / 4, 256.0 / 3, -3125.0 / 24, 324.0 / 5];
  any lesser = [0, 2.0 / 3, -27.0 / 2, 64, -625.0 / 6, 54];

  array[size(times)] vector[n] all;
  real h = size(times) == 0 ? 0.0 : 0.01 * detach__(times[size(times)] - t0);
  for (place in 1:size(times)) {
    real goal = detach__(times[place]);
    if (!(goal >= t)) reject("the times of an ODE must rise, but ", goal, " comes after ", t);
    real steps = 0;
    while (t < goal) {
      real step = fmin(h, goal - t);
      any dy = zeros_vector(n);
      any dS = rep_matrix(0, n, cols(S));
      any error = zeros_vector(n);
      if (is_stiff) {
        any derivatives = jacobian_of__(rates, append_row(t, append_row(y, theta)), n);
        for (parts in 1:6) {
          real part = step / parts;
          any damping = part * inverse(add_diag(-part * derivatives[:, 2:n + 1], 1));
          any own_y = zeros_vector(n);
          any own_S = rep_matrix(0, n, cols(S));
          for (done in 0:parts - 1) {
            any z = append_row(t + done * part, append_row(y + own_y, theta));
            own_y += damping * (rates(z) + part * derivatives[:, 1]);
            own_S += damping * sensitivity_rates__(rates, z, S + own_S);
          }
          dy += weights[parts] * own_y;
          dS += weights[parts] * own_S;
          error += (weights[parts] - lesser[parts]) * own_y;
        }
      } else {
        array[7] vector[n] of_y;
        array[7] matrix[n, cols(S)] of_S;
        for (stage in 1:7) {
          dy = zeros_vector(n);
          dS = rep_matrix(0, n, cols(S));
          for (earlier in 1:stage - 1) {
            dy += step * A[stage, earlier] * of_y[earlier];
            dS += step * A[stage, earlier] * of_S[earlier];
          }
          any z = append_row(t + step * stage_times[stage], append_row(y + dy, theta));
          of_y[stage] = rates(z);
          if (stage < 7) of_S[stage] = sensitivity_rates__(rates, z, S + dS);
          error += step * A[8, stage] * of_y[stage];
        }
      }
      real excess = norm2(error ./ (absolute + fmax(relative, 30 * epsilon__()) * (abs(y) + abs(dy)))) / sqrt(n);
      if (excess <= 1) {
        t = step == goal - t ? goal : t + step;
        y += dy;
        S += dS;
      }
      real next = step * fmin(fmax(0.9 * excess ^ (is_stiff ? -1.0 / 6 : -0.2), 0.2), 5);
      // A step that was cut short at the goal says little of the next.
      h = t == goal ? fmax(h, next) : next;
      steps += 1;
      // All the chains of a vector or a warp wait for the slowest.
      if (steps > fmin(most_steps, 10000) || t + h == t) reject("the ODE solver is stuck at the time ", t, ", after ", steps, " steps");
    }
    all[place] = y + S * changes + rates(append_row(t, append_row(y, theta))) * (times[place] - goal);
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
