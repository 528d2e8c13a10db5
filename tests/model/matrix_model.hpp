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

}  // namespace mc::test
