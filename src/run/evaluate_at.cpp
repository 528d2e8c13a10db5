// It goes through the run's own kernels, so it shows what the chains would see.
#include "run/evaluate_at.hpp"

#include "base/messages.hpp"
#include "run/bound_model.hpp"

namespace mc::detail {

PointCheck evaluate_at(const Program& program, const Options& options,
                       const std::optional<std::vector<double>>& point) {
  BoundModel bound(program, options);
  PointCheck found{bound.model.shape, bound.model.generated.names.size(), bound.model.notices};
  if (!point) return found;
  Engine& engine = bound.engine();
  const Shape& shape = engine.shape();
  if (std::ssize(*point) != shape.dimension)
    refuse("--at has {} values, but the model has {} unconstrained coordinates.", point->size(),
           shape.dimension);
  bound.load(program, Precision::float64);
  Sampler sampler = engine.new_sampler(Precision::float64);
  DeviceGrid state(*bound.device, shape.state_rows(), 1);
  HostGrid host = state.download();
  for (int k = 0; k < shape.dimension; ++k) host(k, 0) = (*point)[k];
  state.upload(host);
  engine.evaluate({sampler, state, 1});
  host = state.download();
  found.log_density = host(shape.prior_row(), 0) + host(shape.likelihood_row(), 0);
  for (int k = 0; k < shape.dimension && engine.plan().has_trajectory(); ++k)
    found.gradient.push_back(host(shape.gradient_row() + k, 0));
  return found;
}

}  // namespace mc::detail
