// A logistic regression. The last column of X is the intercept's.
data { int N; int K; matrix[N, K] X; array[N] int y; }
parameters { vector[K] w; }
model {
  w ~ std_normal();
  y ~ bernoulli_logit_glm(X, 0, w);
}
