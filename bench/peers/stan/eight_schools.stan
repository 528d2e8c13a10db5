// A hierarchical normal model, non-centred.
data { int J; vector[J] y; vector[J] sigma; }
parameters { vector[J] eta; real mu; real<lower=0> tau; }
transformed parameters { vector[J] theta = mu + tau * eta; }
model {
  eta ~ std_normal();
  mu ~ normal(0, 5);
  tau ~ cauchy(0, 5);
  y ~ normal(theta, sigma);
}
