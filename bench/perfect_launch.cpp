// One launch of perfect sampling on CUDA, for the interpreter's counters. A run would cut it up by the clock.
//   perfect_launch MODEL DATA past|fill CHAINS DRAWS
#include <string>

#include "compile/model_program.hpp"
#include "perfect/run.hpp"
#include "run/bound_model.hpp"

int main(int count, char** arguments) {
  using namespace mc::detail;
  if (count != 6) return 2;
  const mc::Options options{.seed = 1,
                            .backend = mc::Backend::cuda,
                            .move = mc::Move::perfect,
                            .move_settings = {.fill = std::string(arguments[3]) == "fill"}};
  const Program program = model_program(find_model(arguments[1]), mc::read_data(arguments[2]), options);
  BoundModel bound(program, options);
  const int chains = std::stoi(arguments[4]);
  DeviceGrid state(*bound.device, bound.model.shape.state_rows(), chains);
  Launch launch = bound.engine.launch_for(state, chains, {});
  launch.first_iteration = 0;
  launch.iterations = std::stoi(arguments[5]);
  bound.device->launch(plan_perfect(program, bound.model, options.backend).narrow.advance, launch,
                       bound.model.target.data());
  bound.device->wait();
}
