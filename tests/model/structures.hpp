// One model that is each kind of parameter, and each way of computing with them.
#pragma once

#include <cmath>

#include <manychain/model.hpp>

namespace mc::test {

enum class Structure {
  above,
  below,
  between,
  dependent,
  ordered,
  ordered_above,
  simplex,
  simplexes,
  correlation,
  covariance,  // parameters
  functions,
  recurrence,
  ode,
  gaussian_process,
  rows,
  scalar,
  general_bounds  // computations
};

MC_FN double branchy(const double* x, double* gradient) {
  double total = 0;
  for (int k = 0; k < 3; ++k) {
    total += x[k] > 0 ? std::sqrt(x[k]) : x[k] * x[k];
    gradient[k] += x[k] > 0 ? 0.5 / std::sqrt(x[k]) : 2 * x[k];
  }
  return total;
}

struct Structures {
  static constexpr bool is_also_split = true;
  Structure which;
  Column y;
  DataMatrix design;
  Real first;
  Vector x;

  explicit Structures(Builder& b)
      : which(static_cast<Structure>(b.integer("which"))),
        y(b.column("y", {0.5, -1, 2, 0.25})),
        first(b.real("first")) {
    design = {b.column("design", {1, 2, 3, 0.5, -1, 2, 0, 1, 1, 2, 2, -3}), 4, 3};
    const auto flat = [](Matrix matrix) {
      return Vector{matrix.slot, matrix.rows() * matrix.columns(), "x"};
    };
    switch (which) {
      case Structure::above: x = b.vector("x", 2, above(1.5)); break;
      case Structure::below: x = b.vector("x", 2, below(first)); break;
      case Structure::between: x = flat(b.matrix("x", 2, 2, between(-1, 3))); break;
      case Structure::dependent: x = b.vector("x", 2, between(2 * first - 1, 4 + first / 2)); break;
      case Structure::ordered: x = b.ordered("x", 3); break;
      case Structure::ordered_above: x = b.ordered("x", 3, first); break;
      case Structure::simplex: x = b.simplex("x", 4); break;
      case Structure::simplexes:
        x = b.array(2, [&] { return b.array(2, [&] { return b.simplex("x", 2); }); })[1][0];
        break;
      case Structure::correlation: x = flat(b.cholesky_correlation("x", 4)); break;
      case Structure::covariance: x = flat(b.cholesky_covariance("x", 3)); break;
      default: x = b.vector("x", 3);
    }
  }

  template <class At>
  MC_FN void density(At& at) const {
    const auto v = at(x);
    switch (which) {
      case Structure::functions:
        at.likelihood(sin(v[0]) * cos(v[1]) + tanh(v[2]) * atan(v[0]) + pow(abs(v[1]), v[0]) + pow(v[1], 3) +
                      expm1(v[0]) / log1p(square(v[2])));
        at.likelihood(logit(inverse_logit(v[0]) / 2) + softplus(v[1]) * log_gamma(exp(v[2])) +
                      min(v[0], v[1]) * max(v[1], v[2]));
        // The branch that is not taken is NaN, in value and in slope.
        at.likelihood(where(v[1] > 0 && v[0] > 0, sqrt(at.value(log(v[1]))), -v[1]));
        break;
      case Structure::recurrence: {
        auto previous = at.value(1);
        auto current = v[0];
        for (int t = 0; t < y.size(); ++t) {
          const auto next = current * v[1] + previous * y[t];  // it keeps the values that it was made from
          previous = current;
          current = next;
          current /= 2 + square(v[2]);
          at.likelihood(normal(y[t], current, 1));
        }
        break;
      }
      case Structure::ode: {
        const auto state = at.vector(v.segment(0, 2));
        integrate(state, 0, 1, 20, [&](double /*time*/, const auto& now, const auto& rates) {
          rates[0] = v[2] * now[1];
          rates[1] = -v[2] * now[0];
        });
        at.likelihood(state[0]);
        break;
      }
      case Structure::gaussian_process: {
        const auto covariance = at.matrix(y.size(), y.size());
        for (int i = 0; i < y.size(); ++i) {
          for (int j = 0; j <= i; ++j) covariance(i, j) = exp(v[0] - square(i - j) * exp(v[1]));
          covariance(i, i) += exp(v[2]);
        }
        at.likelihood(multi_normal_cholesky(y, at(first), cholesky(covariance)));
        break;
      }
      case Structure::rows: {
        const auto scale = at.value(exp(at(first)));
        at.rows(y.size(), [&](int i) {
          auto mean = at.value(0);
          for (int k = 0; k < v.size(); ++k) mean += design(i, k) * v[k];
          at.likelihood(normal(y[i], mean, scale));
        });
        at.prior(normal(y, design * v, scale));
        break;
      }
      case Structure::scalar:
        at.likelihood(at(first) * scalar([](const double* p, double* g) { return branchy(p, g); },
                                         v[0] * v[1], v.segment(1, 2)));
        break;
      case Structure::general_bounds: at.likelihood(at.between(v[0], -exp(v[1]), square(v[2]))); break;
      default:
        for (int k = 0; k < v.size(); ++k) at.likelihood((k + 1) * square(v[k] - 1));
    }
  }
};

}  // namespace mc::test
