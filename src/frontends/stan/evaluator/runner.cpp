// Each array is a vector of its own, which grows when the program asks for room.
#include "frontends/stan/evaluator/runner.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include <manychain/kernels/random/random.hpp>

#include "base/messages.hpp"

namespace mc::detail::stan {

std::vector<double> trial_point(int dimension) {
  std::vector<double> point(dimension);
  for (int k = 0; k < dimension; ++k) point[k] = std::fmod((k + 1) * std::numbers::phi, 1.0) - 0.5;
  return point;
}

Runner::Runner(const Code& code)
    : program_(code),
      ints_(program_.registers[ints] + 1),
      capacities_(code.arrays.size()),
      numbers_(program_.registers[numbers] + 1),
      lanes_(program_.registers[lanes] + 1),
      arrays_(code.arrays.size()),
      machine_{program_,
               ints_.data(),
               numbers_.data(),
               lanes_.data(),
               arrays_.data(),
               capacities_.data(),
               nullptr,
               0,
               false,
               Totals<double>({}),
               this} {
  for (const Memory& array : code.arrays) {
    contents_.push_back(array.contents ? array.contents : std::make_shared<Contents>());
    resize(static_cast<Id>(contents_.size()) - 1, array.capacity);
  }
}

void Runner::resize(Id array, int capacity) {
  const auto grown = [&](auto& values) -> void* {
    // The place 0 must be there even in an empty one: an index that is out of range falls back on it.
    if (std::ssize(values) < std::max(capacity, 1)) values.resize(std::max(capacity, 1));
    return values.data();
  };
  arrays_[array] = program_.arrays[array].kind == Kind::real ? grown(contents_[array]->reals)
                                                             : grown(contents_[array]->integers);
  capacities_[array] = program_.arrays[array].capacity = capacity;
}

void Runner::make_room(long size) {
  constexpr long most = 1L << 28;
  if (size > most) refuse("the gradient needs a tape of over {} numbers for each chain.", most);
  tape_peak = std::max(tape_peak, size);
  if (size > std::ssize(tape_)) tape_.resize(2 * size);
  machine_.tape = tape_.data();
  machine_.tape_size = std::ssize(tape_);
}

double Runner::number(const Node& node, std::size_t k) const {
  if (k >= node.operands.size()) return 0;
  const int place = node.operands[k] / 3;
  const int form = node.operands[k] % 3;
  return form == ints ? ints_[place] : form == numbers ? numbers_[place] : lanes_[place];
}

double Runner::drawn(const Node& node) {
  Random& random = *random_;
  const double first = number(node, 0);
  switch (static_cast<Variate>(node.which)) {
    case Variate::uniform: return std::exp(-random.exponential()) * (1 - 0x1p-53);
    case Variate::normal: return random.normal();
    case Variate::exponential: return random.exponential();
    // A small shape's variate may lie under every double.
    case Variate::log_of_gamma: {
      const double larger = std::log(random.gamma(first + 1, 1));
      return larger - random.exponential() / first;
    }
    case Variate::poisson: return random.poisson(first);
    default: return random.binomial(first, number(node, 1));
  }
}

bool Runner::serve(const Step& step) {
  constexpr std::size_t most_lines = 20;
  constexpr std::size_t longest_line = 2000;
  constexpr double largest_array = 1 << 28;
  const auto op = static_cast<Op>(step.code / 3);
  if (op == Op::target) {
    const double term = numbers_[step.a];
    if (on_term) on_term(step.b, term);
    log_density += term;
    if (!std::isfinite(term) && !first_bad_term)
      first_bad_term = {fmt::format("the term is {}", term), (*program_.texts)[step.c].place};
    return true;
  }
  const Node& node = program_.details[step.c];
  const auto text = [&] { return (*program_.texts)[node.text]; };
  switch (op) {
    case Op::fits: {
      const double size = number(node, 0);
      ints_[step.to] = size <= largest_array ? 1 : 0;
      if (size <= largest_array && size > capacities_[node.array()])
        resize(node.array(), static_cast<int>(size));
      break;
    }
    case Op::clamped: ints_[step.to] = within(ints_[step.a], capacities_[node.array()]); break;
    case Op::chunk: ints_[step.to] = chunk; break;
    case Op::note: watcher(node.which, static_cast<int>(number(node, 0))); break;
    case Op::draw: numbers_[step.to] = drawn(node); break;
    case Op::require:
      if (ints_[step.a] == 0)
        stop_ = Text{fmt::format(fmt::runtime(text().words), number(node, 1), number(node, 2)), text().place};
      break;
    case Op::write:
      if (message_.size() < longest_line)
        message_ += node.operands.empty()
                        ? text().words
                        : fmt::format(step.code % 3 == ints ? fmt::runtime("{}") : fmt::runtime("{:g}"),
                                      number(node, 0));
      break;
    case Op::print:
      if (printed.size() < most_lines) printed.push_back(message_);
      message_.clear();
      break;
    default: stop_ = Text{message_, text().place};
  }
  return !stop_;
}

std::optional<Text> Runner::run(std::span<const double> input, Random* random) {
  for (std::size_t array = 0; array < arrays_.size(); ++array) {
    if (program_.arrays[array].role == Memory::input)
      std::copy_n(input.begin(), capacities_[array], contents_[array]->reals.begin());
  }
  random_ = random;
  steps = 0;
  log_density = 0;
  printed.clear();
  message_.clear();
  stop_.reset();
  first_bad_term.reset();
  machine_.run();
  return stop_;
}

void Runner::run_or_fail(Random* random) {
  if (const std::optional<Text> stopped = run({}, random)) fail_at(stopped->place, "{}.", stopped->words);
}

std::span<const double> Runner::output() const {
  for (std::size_t array = 0; array < arrays_.size(); ++array) {
    if (program_.arrays[array].role == Memory::output)
      return std::span(contents_[array]->reals).first(capacities_[array]);
  }
  return {};
}

}  // namespace mc::detail::stan
