// A linear regression with an effect for each group. Each has rows enough for the centred form to be the better.
data { int N; int K; int G; matrix[N, K] X; vector[N] y; array[N] int g; }
parameters { vector[K] b; real<lower=0> sigma; real<lower=0> tau; vector[G] effect; }
model {
  b ~ normal(0, 5);
  sigma ~ normal(0, 2);
  tau ~ normal(0, 2);
  effect ~ normal(0, tau);
  y ~ normal_id_glm(X, effect[g], b, sigma);
}
