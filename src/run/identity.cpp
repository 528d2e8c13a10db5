// Only options that are set are listed, so that a later release's new ones do not stop an older run.
#include "run/identity.hpp"

#include <fmt/format.h>

#include <cmath>
#include <map>
#include <numbers>

#include "base/messages.hpp"
#include "options/table.hpp"

namespace mc::detail {
namespace {

constexpr int witness_points = 32;

class Fingerprint {
 public:
  template <class T>
  void add(const T& list) {
    const std::size_t size = list.size();
    sum_ = checksum_of(bytes_of(std::span(list)), checksum_of(bytes_of(std::span(&size, 1)), sum_));
  }
  std::string text() const { return fmt::format("{:08x}", sum_); }

 private:
  std::uint32_t sum_ = 0;
};

std::string variables_of(const Description& model) {
  Fingerprint names;
  for (const std::string& variable : model.variables) names.add(variable);
  return names.text();
}

[[noreturn]] void refuse_change(std::string_view what, std::string_view other) {
  refuse("{} not the same as {}. Use the original, or start a new run in another folder.", what, other);
}

template <class T>
std::string text_of(const T& value) {
  if constexpr (std::is_enum_v<T>) {
    return std::string(name(value));
  } else if constexpr (std::is_same_v<T, Data>) {
    return fingerprint_of(value);
  } else if constexpr (std::is_arithmetic_v<T>) {
    return fmt::to_string(value);
  } else if constexpr (requires { value.has_value(); }) {
    return value ? text_of(*value) : "";
  } else if constexpr (requires { value.front(); }) {
    std::string text;
    for (const auto& item : value) text.append(text.empty() ? "" : ",").append(text_of(item));
    return text;
  } else {
    return "true";  // of a function, only that there is one
  }
}

Run::Texts facts_of(const Program& program, const Options& options) {
  Run::Texts facts = program.inputs ? program.inputs() : Run::Texts();
  for_each_option([&](const Option& option, auto member) {
    if (option.on_resume != Option::must_match || !is_set(option, options, member)) return;
    const std::string text = text_of(field_of(options, member));
    facts.emplace_back(option.flag, text.empty() ? option.word_for_unset : text);
  });
  return facts;
}

std::vector<double> spread_points(const Description& model) {
  std::vector<double> points;
  for (int k = 0; k < model.shape.dimension; ++k) {
    for (int point = 0; point < witness_points; ++point) {
      const double even = std::fmod((point + 1) * std::numbers::phi * (k + std::numbers::sqrt2), 1.0);
      points.push_back(model.is_discrete(k)
                           ? model.levels[k].lowest + std::floor(even * model.levels[k].count)
                           : model.start_center[k] + model.start_scale[k] * (4 * even - 2));
    }
  }
  return points;
}

/// For each point: the prior, the likelihood, and a weighted sum of the variables.
std::vector<double> witness_at(const std::vector<double>& points, const BoundModel& bound) {
  Engine& engine = bound.engine();
  const Shape& shape = engine.shape();
  Sampler sampler = engine.new_sampler(Precision::float64);
  DeviceGrid state(*bound.device, shape.state_rows(), witness_points);
  const DeviceGrid variables(*bound.device, shape.variables, witness_points);
  state.upload({{points.begin(), points.end()}, witness_points});
  engine.evaluate({sampler, state, witness_points}, variables.view());
  const HostGrid densities = state.download();
  const HostGrid values = variables.download();
  std::vector<double> witness;
  for (int point = 0; point < witness_points; ++point) {
    double total = 0;
    for (int k = 0; k < shape.variables; ++k)
      total += (1 + k % 7) * std::abs(std::atan(values(k, point)) + 2);
    witness.insert(witness.end(),
                   {densities(shape.prior_row(), point), densities(shape.likelihood_row(), point), total});
  }
  return witness;
}

/// Back ends differ by rounding, and at a few points far out one may overflow where another does not.
bool witnesses_agree(const std::vector<double>& one, const std::vector<double>& other) {
  int overflows = 0;
  for (std::size_t index = 0; index < one.size(); ++index) {
    if (std::isfinite(one[index]) != std::isfinite(other[index])) ++overflows;
    const double error = std::abs(one[index] - other[index]);
    if (std::isfinite(error) && error > 1e-8 * (1 + std::abs(one[index]))) return false;
  }
  return overflows <= 2;
}

}  // namespace

std::string fingerprint_of(const Table& table) {
  Fingerprint print;
  for (const Table::Column& column : table.columns()) {
    print.add(column.name);
    print.add(column.values);
    for (const std::string& level : column.levels) print.add(level);
  }
  return print.text();
}

std::string fingerprint_of(const Data& data) {
  Fingerprint print;
  for (const std::string& name : data.names()) {
    try {
      const Data::Entry& entry = data.at(name);
      print.add(name);
      print.add(entry.shape);
      print.add(entry.values);
    } catch (const InputError&) {
      // It holds no numbers, so no model has read it.
    }
  }
  return print.text();
}

void Identity::persist(Archive& archive) {
  archive("command", command)("directory", directory)("seed", seed)("backend", backend);
  archive("chains", chains)("facts", facts)("points", points)("witness", witness);
  archive("variables", variables);
  if (archive.may_transfer("pilots")) archive("pilots", pilots);
  if (archive.may_transfer("is_compiled")) archive("is_compiled", is_compiled);
  archive.require(pilots == pilot_count || pilots == few_pilots, "pilots");
}

void Identity::take(const Program& program, const Options& options, const BoundModel& bound) {
  facts = facts_of(program, options);
  variables = variables_of(bound.model);
  points = spread_points(bound.model);
  witness = witness_at(points, bound);
}

void Identity::require_same_facts(const Program& program, const Options& options,
                                  std::string_view other) const {
  std::map<std::string, std::pair<std::string, std::string>> both;
  for (const auto& [name, text] : facts) both[name].first = text;
  for (const auto& [name, text] : facts_of(program, options)) both[name].second = text;
  if (both["data"].first != both["data"].second) refuse_change("the data are", other);
  if (both["model"].first != both["model"].second) refuse_change("the model is", other);
  for (const auto& [name, texts] : both) {
    if (texts.first == texts.second) continue;
    refuse_change(fmt::format("{} is {}, which is", name, texts.second.empty() ? "unset" : texts.second),
                  other);
  }
}

void Identity::require_same_model(const BoundModel& bound, std::string_view other) const {
  if ((bound.model.has_stable_names && variables != variables_of(bound.model)) ||
      std::ssize(points) != std::int64_t{witness_points} * bound.model.shape.dimension ||
      witness.size() != std::size_t{3} * witness_points ||
      !witnesses_agree(witness, witness_at(points, bound))) {
    refuse_change("the model's density or variables are", other);
  }
}

}  // namespace mc::detail
