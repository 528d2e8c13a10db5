// Coaching's effect in eight schools, as a centred hierarchy. Its data are data/eight_schools.json.
data {
  int<lower=0> J;
  vector[J] y;
  vector<lower=0>[J] sigma;
}
parameters {
  real mu;
  real<lower=0> tau;
  vector[J] theta;
}
model {
  mu ~ normal(0, 5);
  tau ~ cauchy(0, 5) T[0, ];
  theta ~ normal(mu, tau);
  y ~ normal(theta, sigma);
}
generated quantities {
  real next_school = normal_rng(mu, tau);
}
