// Runs a program for one point, in double and with all its checks: transformed data, generated quantities and
// dry runs.
#pragma once

#include <optional>
#include <span>

#include "frontends/stan/evaluator/machine.hpp"

namespace mc {
class Random;
}

namespace mc::detail::stan {

/// Any point would do, but for the length of a loop on a parameter. This one has no two coordinates alike.
std::vector<double> trial_point(int dimension);

class Runner {
 public:
  /// The code has no links left.
  explicit Runner(const Code& code);
  Runner(const Runner&) = delete;
  Runner& operator=(const Runner&) = delete;

  /// Returns why it stopped, if it did. Only a program that draws needs `random`.
  std::optional<Text> run(std::span<const double> input = {}, Random* random = nullptr);
  /// Throws CompileError if it stops.
  void run_or_fail(Random* random = nullptr);

  int chunk = 0;
  std::function<void(int which, int operand)> watcher;
  std::function<void(int which, double value)> on_term;

  // Of the last run.
  std::span<const double> output() const;
  std::vector<std::string> printed;  ///< the first few lines
  double log_density = 0;            ///< of code that has no masks
  std::optional<Text> first_bad_term;
  std::int64_t steps = 0;
  // Of all runs.
  long tape_peak = 0;
  bool has_strayed = false;  ///< outside an array
  const std::vector<Memory>& arrays() const { return program_.arrays; }

  // For the machine.
  void count(const Step& /*step*/) { ++steps; }
  void make_room(long size);
  bool serve(const Step& step);

 private:
  void resize(Id array, int capacity);
  double number(const Node& node, std::size_t k) const;
  double drawn(const Node& node);

  Bytecode program_;
  std::vector<int> ints_, capacities_;
  std::vector<double> numbers_, lanes_, tape_;
  std::vector<std::shared_ptr<Contents>> contents_;
  std::vector<void*> arrays_;
  Machine<double, Runner> machine_;
  Random* random_ = nullptr;
  std::string message_;
  std::optional<Text> stop_;
};

}  // namespace mc::detail::stan
