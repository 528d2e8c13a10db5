// Distributions of categories, the generalised linear models, and hidden Markov models.

vector simplex__(vector p) {
  if (!simplex_holds__(p)) reject("the probabilities must not be negative, and must sum to 1, but sum to ", sum(p));
  return p;
}

real categorical_lpmf(int y, vector p) { return log(simplex__(p)[y]); }
real categorical_lpmf(array[] int y, vector p) { return sum(log(simplex__(p)[y])); }
real categorical_logit_lpmf(int y, vector x) { return log_softmax(x)[y]; }
real categorical_logit_lpmf(array[] int y, vector x) { return sum(log_softmax(x)[y]); }
int categorical_rng(vector p) {
  any sums = cumulative_sum(simplex__(p));
  real level = uniform__() * sums[size(p)];
  int drawn = 1;
  for (one in sums) drawn += one < level;
  return drawn;
}
int categorical_logit_rng(vector x) { return categorical_rng(softmax(x)); }

real log_orders__(array[] int y) { return lgamma(sum(y) + 1) - sum(lgamma__(to_vector(y) + 1)); }
real multinomial_lpmf(array[] int y, vector p) { return log_orders__(y) + sum(lmultiply(to_vector(y), simplex__(p))); }
real multinomial_logit_lpmf(array[] int y, vector x) { return log_orders__(y) + dot_product(to_vector(y), log_softmax(x)); }
real dirichlet_multinomial_lpmf(array[] int y, vector a) {
  return log_orders__(y) + sum(log_rising_factorial(a, to_vector(y))) - log_rising_factorial(sum(a), sum(y));
}
array[] int multinomial_rng(vector p, int trials) {
  any rest = reverse(cumulative_sum(reverse(simplex__(p))));
  array[size(p)] int counts;
  int left = trials;
  for (k in 1:size(p)) {
    counts[k] = left == 0 ? 0 : binomial_rng(left, p[k] / rest[k]);
    left -= counts[k];
  }
  return counts;
}
array[] int multinomial_logit_rng(vector x, int trials) { return multinomial_rng(softmax(x), trials); }
array[] int dirichlet_multinomial_rng(vector a, int trials) { return multinomial_rng(dirichlet_rng(a), trials); }

real ordered_logistic_lpmf(int y, real x, vector cuts) {
  if (y == 1) return log1m_inv_logit(x - cuts[1]);
  return y == size(cuts) + 1 ? log_inv_logit(x - cuts[y - 1]) : log_inv_logit_diff(x - cuts[y - 1], x - cuts[y]);
}
// Of the two tails it takes the one that keeps the digits.
real ordered_probit_lpmf(int y, real x, vector cuts) {
  if (y == 1) return std_normal_lcdf(cuts[1] - x);
  if (y == size(cuts) + 1) return std_normal_lcdf(x - cuts[y - 1]);
  int turns = x < cuts[y - 1];
  return log_diff_exp(std_normal_lcdf(where__(turns, x - cuts[y - 1], cuts[y] - x)),
                      std_normal_lcdf(where__(turns, x - cuts[y], cuts[y - 1] - x)));
}
real each_ordered__(function f, ints y, reals x, vecs cuts) {
  real total = 0;
  for (i in 1:common_count__(size(y), common_count__(size(x), count__(cuts)))) {
    total += f(element__(y, i), element__(x, i), item__(cuts, i));
  }
  return total;
}
real ordered_logistic_lpmf(array[] int y, vector x, vecs cuts) { return each_ordered__(ordered_logistic_lpmf, y, x, cuts); }
real ordered_probit_lpmf(array[] int y, reals x, vecs cuts) { return each_ordered__(ordered_probit_lpmf, y, x, cuts); }
int category_at__(real x, vector cuts) {
  int found = 1;
  for (cut in cuts) found += cut < x;
  return found;
}
int ordered_logistic_rng(real x, vector cuts) { return category_at__(logistic_rng(x, 1), cuts); }
int ordered_probit_rng(real x, vector cuts) { return category_at__(normal_rng(x, 1), cuts); }

real normal_id_glm_lpdf(reals y, matrix x, reals a, vector b, reals sigma) { return normal_lpdf(y | a + x * b, sigma); }
real bernoulli_logit_glm_lpmf(ints y, matrix x, reals a, vector b) { return bernoulli_logit_lpmf(y | a + x * b); }
real binomial_logit_glm_lpmf(ints y, ints n, matrix x, reals a, vector b) { return binomial_logit_lpmf(y | n, a + x * b); }
real poisson_log_glm_lpmf(ints y, matrix x, reals a, vector b) { return poisson_log_lpmf(y | a + x * b); }
real neg_binomial_2_log_glm_lpmf(ints y, matrix x, reals a, vector b, reals shape) {
  return neg_binomial_2_log_lpmf(y | a + x * b, shape);
}
real ordered_logistic_glm_lpmf(ints y, matrix x, vector b, vector cuts) {
  return each_ordered__(ordered_logistic_lpmf, y, x * b, cuts);
}
array[] int bernoulli_logit_glm_rng(matrix x, vector a, vector b) { return bernoulli_logit_rng(a + x * b); }
real normal_id_glm_lpdf(reals y, row_vector x, reals a, vector b, reals sigma) { return normal_lpdf(y | a + x * b, sigma); }
real bernoulli_logit_glm_lpmf(ints y, row_vector x, reals a, vector b) { return bernoulli_logit_lpmf(y | a + x * b); }
real binomial_logit_glm_lpmf(ints y, ints n, row_vector x, reals a, vector b) { return binomial_logit_lpmf(y | n, a + x * b); }
real poisson_log_glm_lpmf(ints y, row_vector x, reals a, vector b) { return poisson_log_lpmf(y | a + x * b); }
real neg_binomial_2_log_glm_lpmf(ints y, row_vector x, reals a, vector b, reals shape) {
  return neg_binomial_2_log_lpmf(y | a + x * b, shape);
}
real ordered_logistic_glm_lpmf(ints y, row_vector x, vector b, vector cuts) {
  return each_ordered__(ordered_logistic_lpmf, y, x * b, cuts);
}
array[] int bernoulli_logit_glm_rng(row_vector x, vector a, vector b) { return bernoulli_logit_rng(a + x * b); }
real categorical_logit_glm_lpmf(ints y, row_vector x, vector a, matrix b) { return categorical_logit_lpmf(y | a + (x * b)'); }
real categorical_logit_glm_lpmf(ints y, matrix x, vector a, matrix b) {
  real total = 0;
  for (i in 1:common_count__(size(y), rows(x))) total += categorical_logit_glm_lpmf(element__(y, i) | x[i], a, b);
  return total;
}

// The forward pass. Each column has the states' probabilities so far, and under them the log density of its observation.
matrix filtered__(matrix log_densities, matrix transitions, vector initial) {
  int n = rows(log_densities);
  matrix[n + 1, cols(log_densities)] all;
  any ahead = simplex__(initial);
  for (t in 1:cols(log_densities)) {
    real shift = detach__(max(log_densities[:, t]));
    any joint = ahead .* exp(log_densities[:, t] - shift);
    real total = sum(joint);
    all[:, t] = append_row(joint / total, shift + log(total));
    ahead = transitions' * (joint / total);
  }
  return all;
}
real hmm_marginal(matrix log_densities, matrix transitions, vector initial) {
  return sum(filtered__(log_densities, transitions, initial)[size(initial) + 1]);
}
matrix hmm_hidden_state_prob(data matrix log_densities, data matrix transitions, data vector initial) {
  any all = filtered__(log_densities, transitions, initial)[:size(initial)];
  any later = ones_vector(size(initial));
  for (back in 1:cols(all) - 1) {
    int t = cols(all) - back;
    later = transitions * (later .* softmax(log_densities[:, t + 1]));
    later /= dot_product(all[:, t], later);
    all[:, t] .*= later;
  }
  return all;
}
array[] int hmm_latent_rng(data matrix log_densities, data matrix transitions, data vector initial) {
  any all = filtered__(log_densities, transitions, initial)[:size(initial)];
  array[cols(all)] int states;
  for (back in 0:cols(all) - 1) {
    int t = cols(all) - back;
    any weights = back == 0 ? all[:, t] : all[:, t] .* transitions[:, states[t + 1]];
    states[t] = categorical_rng(weights / sum(weights));
  }
  return states;
}
