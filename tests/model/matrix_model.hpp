// A model of each function of vectors and matrices, and the same density in Stan.
#pragma once

#include <manychain/model.hpp>

namespace mc::test {

struct MatrixModel {
  static constexpr bool is_also_split = true;
  Column counts;
  Indices groups;
  DataMatrix design;
  Vector logits;
  Real freedom;

  explicit MatrixModel(Builder& b)
      : counts(b.counts("counts")),
        groups(b.indices("groups", 4)),
        design(b.data_matrix("design", 3, 2)),
        logits(b.vector("logits", 4)),
        freedom(b.real("freedom")) {}

  template <class At>
  MC_FN void density(At& at) const {
    const auto v = at(logits);
    const auto square = at.matrix(2, 2);
    flatten(square).assign(v);
    const auto factor = cholesky(square * transpose(square));
    at.prior(normal(flatten(design * square), 1, 2));
    at.prior(wishart_cholesky(factor, 2 + exp(at(freedom)),
                              cholesky(transpose(design * square) * (design * square))));
    at.likelihood(poisson_log(counts, v[groups] + counts[groups] / 4));
    at.likelihood(multinomial(counts, softmax(v * v)) + 2 * multinomial_logit(counts, v));
  }
};

inline constexpr const char* matrix_model_in_stan = R"(
data { array[4] int counts; array[4] int groups; matrix[3, 2] design; }
parameters { vector[4] v; real freedom; }
model {
  matrix[2, 2] square = to_matrix(v, 2, 2)';
  profile("prior") {
    to_vector(design * square) ~ normal(1, 2);
    cholesky_decompose(tcrossprod(square)) ~ wishart_cholesky(2 + exp(freedom), cholesky_decompose(crossprod(design * square)));
  }
  counts ~ poisson_log(v[groups] + to_vector(counts[groups]) / 4);
  target += multinomial_lpmf(counts | softmax(v .* v)) + 2 * multinomial_logit_lpmf(counts | v);
})";

/// Each solver is on a path with a closed form, which the Stan program has in its place.
struct SolvingModel {
  static constexpr bool is_also_split = true;
  Vector v;
  Matrix covariance, correlation;

  explicit SolvingModel(Builder& b)
      : v(b.vector("v", 4)), covariance(b.covariance("S", 2)), correlation(b.correlation("R", 2)) {}

  template <class At>
  MC_FN void density(At& at) const {
    const auto square = at.matrix(2, 2);
    flatten(square).assign(at(v));
    at.prior(wishart(at(covariance), 4, at(correlation)) + 2 * lkj(at(correlation), 3));
    at.prior(inverse_wishart(at(correlation), 3 + exp(at(v, 0)), at(covariance)));
    at.likelihood(normal(solve(square, at(covariance).row(1)), 1, 2));
    at.likelihood(sin(flatten(solve(square, at(covariance)))) * at(v) +
                  flatten(inverse(square)) * exp(at(v)));
    at.likelihood(log_determinant(square) + 3 * determinant(square));
    const auto eigen = symmetric_eigen(at(covariance));
    at.likelihood(eigen.values[0] + 2 * log(eigen.values[1]) + eigen.vectors(0, 1) * eigen.vectors(1, 1));

    const auto chain = [](auto time, auto y, auto rate, auto rates) {
      rates[0] = -rate[0] * y[0];
      rates[1] = rate[0] * y[0] + rate[1] * time;
    };
    for (int is_stiff = 0; is_stiff < 2; ++is_stiff) {
      const auto state = at.vector(at(v).segment(2, 2));
      for (int time = 1; time < 3; ++time)
        solve_ode(state, time, time + 1, at(v).segment(0, 2), chain, {is_stiff == 1, 1e-11, 1e-11});
      at.likelihood(state[0] + (2 + is_stiff) * state[1]);
    }
  }
};

inline constexpr const char* solving_model_in_stan = R"(
parameters { vector[4] v; cov_matrix[2] S; corr_matrix[2] R; }
model {
  matrix[2, 2] square = to_matrix(v, 2, 2)';
  profile("prior") {
    target += wishart_lpdf(S | 4, R) + 2 * lkj_corr_lpdf(R | 3) + inv_wishart_lpdf(R | 3 + exp(v[1]), S);
  }
  profile("likelihood") {
    target += normal_lpdf(square \ S[2]' | 1, 2);
    target += sin(to_vector((square \ S)')) .* v + to_vector(inverse(square)') .* exp(v);
    target += log_determinant(square) + 3 * determinant(square);
    target += eigenvalues_sym(S)[1] + 2 * log(eigenvalues_sym(S)[2]) + prod(eigenvectors_sym(S)[:, 2]);
    real left = v[3] * exp(-2 * v[1]);
    target += 2 * left + 5 * (v[4] + v[3] - left + 4 * v[2]);
  }
})";

}  // namespace mc::test
