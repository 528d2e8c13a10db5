// The mean of normal values whose sd is 1. With n values, its posterior is exactly
// N(sum / (n + 0.01), 1 / (n + 0.01)).
#pragma once

#include <manychain/model.hpp>

struct Location {
  mc::Column y;
  mc::Real mu;

  explicit Location(mc::Builder& b) : y(b.column("y")), mu(b.real("mu")) {}

  template <class At>
  MC_FN void density(At& at) const {
    at.prior(mc::normal(at(mu), 0, 10));
    at.likelihood(mc::normal(y, at(mu), 1));
  }
};
