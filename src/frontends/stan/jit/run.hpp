// Runs machine code on a vector of chains.
#pragma once

#include <bit>

#include <manychain/kernels/generated/target.hpp>

#include "frontends/stan/jit/callbacks.hpp"
#include "frontends/stan/jit/machine_code.hpp"

namespace mc::detail::stan::jit {

template <class Lane>
Density<Lane> run(MachineCode& code, Purpose purpose, void* input, void* output, void* workspace,
                  const Heat<Lane>& heat) {
  using SumLanes = std::array<Lane, lanes_of_a_sum>;
  const Function& function = code.function(purpose, vectors_of<Lane>);
  thread_local std::vector<Cell> memory;
  if (memory.size() < function.frame_cells) memory.resize(function.frame_cells);
  Frame& frame = *reinterpret_cast<Frame*>(memory.data());
  frame.position = input;
  frame.results = output;
  frame.workspace = workspace;
  frame.room = TapeRoom(code.routine(purpose).tape);
  frame.has_overflowed = 1;  // until the code reaches its end
  Totals<Lane> totals(heat);
  for (int k = 0; k < 2; ++k) frame.weights[k].set(totals.weights[k]);
  for (int part = 0; part < 3; ++part) {
    for (int k = 0; k < lanes_of_a_sum; ++k)
      frame.sums[part][k].set(std::bit_cast<SumLanes>(totals.parts[part])[k]);
  }
  function.entry(frame);
  if (frame.has_overflowed != 0) return spoilt(Array<Lane>{static_cast<Lane*>(output)}, function.results);
  for (int part = 0; part < 3; ++part) {
    SumLanes lanes;
    for (int k = 0; k < lanes_of_a_sum; ++k) lanes[k] = frame.sums[part][k].as<Lane>();
    totals.parts[part] = std::bit_cast<Sum<Lane>>(lanes);
  }
  return totals.density();
}

}  // namespace mc::detail::stan::jit
