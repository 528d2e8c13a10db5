// The densities of matrices and of counts, whose operands are too many for the catalogue.
#pragma once

#include <manychain/model.hpp>

namespace mc::test {

enum class MatrixLaw {
  multi_normal_cholesky,
  wishart,
  inverse_wishart,
  wishart_cholesky,
  lkj,
  multinomial,
  multinomial_logit
};

/// Its parameters are two matrices of order 3, and a shape.
struct MatrixLaws {
  MatrixLaw which;
  Column counts;
  Vector x;

  explicit MatrixLaws(Builder& b)
      : which(static_cast<MatrixLaw>(b.integer("which"))),
        counts(b.column("counts", {3, 0, 2})),
        x(b.vector("x", 19)) {}

  template <class At>
  MC_FN void density(At& at) const {
    const auto v = at(x);
    const auto first = at.matrix(3, 3);
    const auto second = at.matrix(3, 3);
    flatten(first).assign(v.segment(0, 9));
    flatten(second).assign(v.segment(9, 9));
    switch (which) {
      case MatrixLaw::multi_normal_cholesky:
        return at.prior(multi_normal_cholesky(v.segment(0, 3), 0.5, second));
      case MatrixLaw::wishart: return at.prior(wishart(second, v[18], first));
      case MatrixLaw::inverse_wishart: return at.prior(inverse_wishart(second, v[18], first));
      case MatrixLaw::wishart_cholesky: return at.prior(wishart_cholesky(second, v[18], first));
      case MatrixLaw::lkj: return at.prior(lkj(first, v[18]));
      case MatrixLaw::multinomial: return at.prior(multinomial(counts, softmax(v.segment(0, 3))));
      case MatrixLaw::multinomial_logit: return at.prior(multinomial_logit(counts, v.segment(9, 3)));
    }
  }
};

}  // namespace mc::test
