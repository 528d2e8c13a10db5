// Two equal modes, since the datum does not tell the sign.
transformed data {
  real y = 3;
}
parameters {
  real x;
}
model {
  x ~ normal(0, 2);
  y ~ normal(abs(x), 0.5);
}
