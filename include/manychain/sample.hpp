// Samples a user's model from their own program. Compiled by nvcc, it can use either back end;
// compiled as plain C++, it runs on the CPU.
#pragma once

#include <manychain/data.hpp>
#include <manychain/detail/analysis.hpp>
#include <manychain/detail/program_for.hpp>
#include <manychain/fit.hpp>
#include <manychain/model.hpp>
#include <manychain/optimum.hpp>
#include <manychain/options.hpp>

namespace mc {
inline namespace MC_COMPILED_FOR {

/// A move other than hmc, random-walk and the model's own must be named here, so that it is compiled:
/// mc::sample<Model, mc::Move::slice>(data).
template <class Model, Move move = Move::automatic>
Fit sample(const Data& data, Options options = {}) {
  if (options.move == Move::automatic) options.move = move;
  return detail::run(detail::program_for<Model, move>(data, options), options);
}

/// Simulated annealing: the state of highest density that any chain reached. Options::draws is the
/// number of steps in which it cools.
template <class Model>
Optimum anneal(const Data& data, const Options& options = {}) {
  return detail::anneal(detail::program_for<Model, Move::automatic>(data, options), options);
}

/// Runs the model's generated quantities on new data.
template <class Model>
Prediction predict(const Fit& fit, const Data& data, const PredictOptions& options = {}) {
  return detail::predict_by(
      [](const Data& own, detail::Storage& storage) {
        return detail::describe<Model>(storage.hold(own), {}, storage);
      },
      fit, data, options);
}

/// The rows are the elements of its variable `log_lik`, or else the terms of its likelihood.
template <class Model>
Loo loo(const Fit& fit, const LooOptions& options = {}) {
  return detail::loo_by(
      [](const Data& own, detail::Storage& storage) {
        return detail::describe<Model>(storage.hold(own), {}, storage);
      },
      fit, options);
}

}  // namespace MC_COMPILED_FOR
}  // namespace mc
