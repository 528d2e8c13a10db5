// A linear regression on centred predictors.
data { int N; int K; matrix[N, K] X; vector[N] y; }
parameters { vector[K] b; real Intercept; real<lower=0> sigma; }
model {
  b ~ std_normal();
  Intercept ~ student_t(3, 8, 10);
  sigma ~ student_t(3, 0, 10);
  y ~ normal_id_glm(X, Intercept, b, sigma);
}
