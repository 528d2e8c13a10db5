// Neal's funnel.
parameters {
  real v;
  real x;
}
model {
  v ~ normal(0, 2);
  x ~ normal(0, exp(v / 2));
}
generated quantities {
  real twice = 2 * v;
}
