// The times at which a diffusion first reaches the upper of two bounds, for models of decisions.

// Navarro and Fuss's two series for the first passage at time u, from w above the lower of two bounds 1 apart.
// At u = 0.5, where they meet, the terms that are left out are under e^-40 of the first.
real log_first_passage__(real u, real w) {
  real early = fmin(u, 0.5);
  real late = fmax(u, 0.5);
  real small = 0;
  real large = 0;
  for (k in -3:3) small += (w + 2 * k) * exp(-2 * k * (w + k) / early);
  for (k in 1:5) large += k * exp(-0.5 * (square(k) - 1) * square(pi()) * late) * sin(k * pi() * w);
  return where__(u < 0.5, log(small) - 0.5 * (square(w) / early + log(2 * pi() * early ^ 3)),
                 log(pi() * large) - 0.5 * square(pi()) * late);
}
real wiener_lpdf(real y, real a, real t0, real w, real v, real drift_sd) {
  real t = y - t0;
  real spread = 1 + square(drift_sd) * t;
  real reach = a * (1 - w);
  return inside__(t > 0, log_first_passage__(t / square(a), 1 - w) - 2 * log(a) - 0.5 * log(spread)
                         + (square(drift_sd * reach) + 2 * reach * v - square(v) * t) / (2 * spread));
}
real wiener_lpdf(real y, real a, real t0, real w, real v) { return wiener_lpdf(y | a, t0, w, v, 0); }

// Each f takes a decision time, a start, and the vector of a, v and the drift's sd.
real passage__(real t, real w, vector rest) { return t > 0 ? exp(wiener_lpdf(t | rest[1], 0, w, rest[2], rest[3])) : 0.0; }
real passage_at__(real t, real unused, real w, vector rest) { return passage__(t, w, rest); }
real passed__(real t, real w, vector rest) { return integral__(bind__(passage_at__, w, rest), 0, fmax(t, 0), 1e-6); }
real to_pass__(real t, real w, vector rest) { return integral__(bind__(passage_at__, w, rest), fmax(t, 0), positive_infinity(), 1e-6); }
real at_start__(real w, real unused, function f, real t) { return f(t, w); }
real over_starts__(real t, real unused, function f, vector starts) {
  if (starts[2] == 0) return f(t, starts[1]);
  return integral__(bind__(at_start__, f, t), starts[1] - 0.5 * starts[2], starts[1] + 0.5 * starts[2], 1e-6) / starts[2];
}
// The log of its mean over a uniform start, and a uniform time before the decision begins. It is constant below 0.
real log_mean_passage__(function f, real t, real w, real w_range, real t_range) {
  function g = bind__(over_starts__, f, [w, w_range]');
  if (t_range == 0 || t <= 0) return log(g(t, 0));
  return log((integral__(g, fdim(t, t_range), t, 1e-6) + fdim(t_range, t) * g(0, 0)) / t_range);
}

real wiener_lpdf(real y, real a, real t0, real w, real v, real drift_sd, real w_range, real t_range) {
  return log_mean_passage__(bind__(passage__, [a, v, drift_sd]'), y - t0, w, w_range, t_range);
}
real wiener_lpdf(real y, real a, real t0, real w, real v, real drift_sd, real w_range, real t_range,
    data real precision) {
  return wiener_lpdf(y | a, t0, w, v, drift_sd, w_range, t_range);
}
real wiener_lpdf(real y, real a, real t0, real w, real v, real drift_sd, data real precision) {
  return wiener_lpdf(y | a, t0, w, v, drift_sd);
}

real wiener_lcdf_unnorm(real y, real a, real t0, real w, real v, real drift_sd, real w_range, real t_range) {
  return log_mean_passage__(bind__(passed__, [a, v, drift_sd]'), y - t0, w, w_range, t_range);
}
real wiener_lcdf_unnorm(real y, real a, real t0, real w, real v, real drift_sd, real w_range, real t_range,
    data real precision) {
  return wiener_lcdf_unnorm(y, a, t0, w, v, drift_sd, w_range, t_range);
}
real wiener_lcdf_unnorm(real y, real a, real t0, real w, real v) { return wiener_lcdf_unnorm(y, a, t0, w, v, 0, 0, 0); }
real wiener_lcdf_unnorm(real y, real a, real t0, real w, real v, data real precision) {
  return wiener_lcdf_unnorm(y, a, t0, w, v);
}

real wiener_lccdf_unnorm(real y, real a, real t0, real w, real v, real drift_sd, real w_range, real t_range) {
  return log_mean_passage__(bind__(to_pass__, [a, v, drift_sd]'), y - t0, w, w_range, t_range);
}
real wiener_lccdf_unnorm(real y, real a, real t0, real w, real v, real drift_sd, real w_range, real t_range,
    data real precision) {
  return wiener_lccdf_unnorm(y, a, t0, w, v, drift_sd, w_range, t_range);
}
real wiener_lccdf_unnorm(real y, real a, real t0, real w, real v) { return wiener_lccdf_unnorm(y, a, t0, w, v, 0, 0, 0); }
real wiener_lccdf_unnorm(real y, real a, real t0, real w, real v, data real precision) {
  return wiener_lccdf_unnorm(y, a, t0, w, v);
}
