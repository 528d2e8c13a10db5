// Runs the evaluator on a vector of chains.
#pragma once

#include "frontends/stan/evaluator/loaded.hpp"
#include "frontends/stan/evaluator/machine.hpp"

namespace mc::detail::stan {

template <class Lane>
Density<Lane> run_on_lanes(const Loaded& loaded, void* input, void* output, void* workspace,
                           const Heat<Lane>& heat) {
  thread_local std::vector<int> own_ints;
  thread_local std::vector<double> own_cells;
  thread_local std::vector<void*> arrays;
  const Bytecode& program = loaded.program;
  own_ints.resize(std::max(own_ints.size(), program.registers[ints] + loaded.all_cells));
  own_cells.resize(std::max(own_cells.size(), program.registers[numbers] + loaded.all_cells));
  arrays.resize(std::max(arrays.size(), program.arrays.size()));
  Lane* const memory = static_cast<Lane*>(workspace);
  int results = 0;
  for (std::size_t k = 0; k < program.arrays.size(); ++k) {
    const Memory& array = program.arrays[k];
    const bool is_real = array.kind == Kind::real;
    if (array.role == Memory::data) {
      arrays[k] =
          is_real ? static_cast<void*>(array.contents->reals.data()) : array.contents->integers.data();
    } else if (array.role != Memory::local) {
      arrays[k] = array.role == Memory::input ? input : output;
      results += array.role == Memory::output ? array.capacity : 0;
    } else if (array.is_varying) {
      arrays[k] = memory + loaded.routine.places[k];
    } else {
      arrays[k] = is_real
                      ? static_cast<void*>(own_cells.data() + program.registers[numbers] + loaded.cells[k])
                      : own_ints.data() + program.registers[ints] + loaded.cells[k];
    }
  }
  Machine<Lane> machine{program,
                        own_ints.data(),
                        own_cells.data(),
                        memory + loaded.routine.lanes,
                        arrays.data(),
                        loaded.capacities.data(),
                        memory,
                        loaded.routine.tape,
                        loaded.routine.may_overflow,
                        Totals<Lane>(heat)};
  return machine.run() ? machine.totals.density() : spoilt(Array<Lane>{static_cast<Lane*>(output)}, results);
}

}  // namespace mc::detail::stan
