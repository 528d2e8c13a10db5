// The forms in which Stan offers the solver of solvers.stan. Only those for stiff equations are implicit.

array[] vector ode_rk45(function f, vector y0, real t0, array[] real ts) { return solve_ode__(f, y0, t0, ts, 1e-6, 1e-6, 1e6, 0); }
array[] vector ode_rk45_tol(function f, vector y0, real t0, array[] real ts, data real rel, data real abs, data int steps) {
  return solve_ode__(f, y0, t0, ts, rel, abs, steps, 0);
}
array[] vector ode_ckrk(function f, vector y0, real t0, array[] real ts) { return solve_ode__(f, y0, t0, ts, 1e-6, 1e-6, 1e6, 0); }
array[] vector ode_ckrk_tol(function f, vector y0, real t0, array[] real ts, data real rel, data real abs, data int steps) {
  return solve_ode__(f, y0, t0, ts, rel, abs, steps, 0);
}
array[] vector ode_adams(function f, vector y0, real t0, array[] real ts) { return solve_ode__(f, y0, t0, ts, 1e-10, 1e-10, 1e6, 0); }
array[] vector ode_adams_tol(function f, vector y0, real t0, array[] real ts, data real rel, data real abs, data int steps) {
  return solve_ode__(f, y0, t0, ts, rel, abs, steps, 0);
}
array[] vector ode_bdf(function f, vector y0, real t0, array[] real ts) { return solve_ode__(f, y0, t0, ts, 1e-10, 1e-10, 1e6, 1); }
array[] vector ode_bdf_tol(function f, vector y0, real t0, array[] real ts, data real rel, data real abs, data int steps) {
  return solve_ode__(f, y0, t0, ts, rel, abs, steps, 1);
}

// The older forms, whose states are arrays.
vector on_arrays__(real t, vector y, function f) { return to_vector(f(t, to_array_1d(y))); }
array[,] real integrate_ode__(function f, array[] real y0, real t0, array[] real ts, real rel, real abs, real steps, int is_stiff) {
  any all = solve_ode__(bind__(on_arrays__, f), to_vector(y0), t0, ts, rel, abs, steps, is_stiff);
  array[size(ts), size(y0)] real states;
  for (k in 1:size(ts)) states[k] = to_array_1d(all[k]);
  return states;
}
array[,] real integrate_ode(function f, array[] real y0, real t0, array[] real ts, array[] real theta,
    data array[] real x_r, data array[] int x_i) {
  return integrate_ode__(bind__(f, theta, x_r, x_i), y0, t0, ts, 1e-6, 1e-6, 1e6, 0);
}
array[,] real integrate_ode_rk45(function f, array[] real y0, real t0, array[] real ts, array[] real theta,
    data array[] real x_r, data array[] int x_i) {
  return integrate_ode__(bind__(f, theta, x_r, x_i), y0, t0, ts, 1e-6, 1e-6, 1e6, 0);
}
array[,] real integrate_ode_rk45(function f, array[] real y0, real t0, array[] real ts, array[] real theta,
    data array[] real x_r, data array[] int x_i, data real rel, data real abs, data real steps) {
  return integrate_ode__(bind__(f, theta, x_r, x_i), y0, t0, ts, rel, abs, steps, 0);
}
array[,] real integrate_ode_adams(function f, array[] real y0, real t0, array[] real ts, array[] real theta,
    data array[] real x_r, data array[] int x_i) {
  return integrate_ode__(bind__(f, theta, x_r, x_i), y0, t0, ts, 1e-10, 1e-10, 1e6, 0);
}
array[,] real integrate_ode_adams(function f, array[] real y0, real t0, array[] real ts, array[] real theta,
    data array[] real x_r, data array[] int x_i, data real rel, data real abs, data real steps) {
  return integrate_ode__(bind__(f, theta, x_r, x_i), y0, t0, ts, rel, abs, steps, 0);
}
array[,] real integrate_ode_bdf(function f, array[] real y0, real t0, array[] real ts, array[] real theta,
    data array[] real x_r, data array[] int x_i) {
  return integrate_ode__(bind__(f, theta, x_r, x_i), y0, t0, ts, 1e-10, 1e-10, 1e6, 1);
}
array[,] real integrate_ode_bdf(function f, array[] real y0, real t0, array[] real ts, array[] real theta,
    data array[] real x_r, data array[] int x_i, data real rel, data real abs, data real steps) {
  return integrate_ode__(bind__(f, theta, x_r, x_i), y0, t0, ts, rel, abs, steps, 1);
}
