// A logistic regression as a user would write it, to set beside `fit`.
#include <manychain/model.hpp>

struct Logistic {
  mc::DataMatrix design;
  mc::Column y;
  mc::Vector w;

  explicit Logistic(mc::Builder& b)
      : design(b.data_matrix("X")), y(b.column("y", design.rows())), w(b.vector("w", design.columns())) {}

  template <class At>
  MC_FN void density(At& at) const {
    at.prior(mc::normal(at(w), 0, 1));
    at.rows(y.size(),
            [&](int row) { at.likelihood(mc::bernoulli_logit(y[row], mc::dot(design.row(row), at(w)))); });
  }
};
