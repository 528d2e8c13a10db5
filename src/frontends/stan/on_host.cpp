// A Stan program under the draws of a run that has ended.
#include <manychain/detail/storage.hpp>

#include "frontends/stan/describe.hpp"
#include "frontends/stan/pointwise.hpp"
#include "frontends/stan/stan_program.hpp"

namespace mc::detail {

Description describe_on_host(const StanSource& source, const Data& data, std::uint64_t seed,
                             Storage& storage) {
  return stan::describe_parameters(
      *storage.hold(std::make_unique<stan::BoundProgram>(stan::checked_program(source.file), data, seed)));
}

std::optional<int> find_addend(
    const StanSource& source, const Data& data, std::uint64_t seed,
    const std::function<std::vector<double>(std::span<const std::string>, std::size_t)>& draw_of,
    const std::vector<double>& values) {
  const stan::BoundProgram program(stan::checked_program(source.file), data, seed);
  std::vector<std::vector<double>> draws;
  while (draws.size() < values.size())
    draws.push_back(draw_of(std::span(program.variables).first(program.parameters), draws.size()));
  return stan::find_addend(program, draws, values);
}

}  // namespace mc::detail
