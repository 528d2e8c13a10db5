// Samples a model from a plain C++ program.
#include <iostream>

#include <manychain/sample.hpp>

#include "location.hpp"

int main() {
  mc::Data data;
  data.set("y", {1, 2, 3, 4});
  const mc::Fit fit = mc::sample<Location>(data, {.chains = 2048, .seed = 1});
  std::cout << fit.summary() << fit.verdict() << '\n';
  return fit.converged() ? 0 : 3;
}
