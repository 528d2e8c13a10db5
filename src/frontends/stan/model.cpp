// Transformed data runs a statement at a time, since the size of one variable may come from the one before.
#include "frontends/stan/model.hpp"

#include <algorithm>
#include <cmath>

#include <manychain/kernels/random/random.hpp>

#include "base/messages.hpp"
#include "base/source_error.hpp"
#include "data/nearest.hpp"
#include "data/shapes.hpp"
#include "data/text.hpp"
#include "frontends/stan/evaluator/runner.hpp"
#include "frontends/stan/types/check.hpp"

namespace mc::detail::stan {
namespace {

/// Far above what the pilots can tune, and far below where an int would overflow.
constexpr double most_variables = 1e7;
constexpr double most_data = 1 << 30;

/// The values of an entry that must have these sizes. R does not tell a number from a vector of one, and JSON
/// gives an empty array no inner sizes.
const std::vector<double>& values_of(const Data::Entry& entry, const Global& global, const std::string& name,
                                     const Place& place) {
  const std::vector<std::size_t> shape(global.sizes.begin(), global.sizes.end());
  const bool is_small = global.count() <= 1 && std::cmp_equal(entry.values.size(), global.count());
  if (entry.shape != shape && !is_small)
    fail_at(place, "{} is declared as {}, but is given as {}.", in_quotes(name), describe_shape(shape),
            describe_shape(entry.shape));
  if (std::cmp_not_equal(entry.values.size(), global.count()))
    fail_at(place, "{} is on a GPU, but a Stan program takes its data from the host. Use Data::set.",
            in_quotes(name));
  return entry.values;
}

void read_into(const Global& global, const Data& data, const Statement& statement) {
  const std::string& name = statement.declared->name;
  if (global.count() == 0 && !data.contains(name)) return;
  const Data::Entry* entry = nullptr;
  try {
    entry = &data.at(name);
  } catch (const InputError& error) {
    throw_at(statement.place, error.what());
  }
  const std::vector<double>& values = values_of(*entry, global, name, statement.place);
  if (global.type.base != Base::integer) {
    std::ranges::copy(values, global.contents->reals.begin());
    return;
  }
  for (std::size_t k = 0; k < values.size(); ++k) {
    if ((global.contents->integers[k] = truncated_int(values[k])) != values[k])
      fail_at(statement.place, "{} is declared as int, but its value number {} is {}.", in_quotes(name),
              k + 1, values[k]);
  }
}

}  // namespace

std::unique_ptr<Tree> checked_program(SourceFile file) {
  std::unique_ptr<Tree> tree = parse(std::move(file));
  check(*tree);
  return tree;
}

std::unique_ptr<Tree> read_program(const std::filesystem::path& file) {
  return checked_program({file.string(), read_text(file).content});
}

std::vector<double> BoundProgram::numbers(const std::vector<const Expression*>& expressions) const {
  Runner runner(for_runner(lower_numbers(*tree, globals, expressions)));
  runner.run_or_fail();
  return {runner.output().begin(), runner.output().end()};
}

Global& BoundProgram::declare(const Statement& statement) {
  const Declaration& declared = *statement.declared;
  std::vector<const Expression*> sizes;
  for (const auto* list : {&declared.array_sizes, &declared.sizes}) {
    for (const Expression& size : *list) sizes.push_back(&size);
  }
  Global global{{}, declared.type};
  double count = 1;
  for (const double size : sizes.empty() ? std::vector<double>() : numbers(sizes)) {
    if (size < 0)
      fail_at(statement.place, "{} has the size {}, which must not be negative.", in_quotes(declared.name),
              size);
    if ((count *= std::max(size, 1.0)) > most_data)
      fail_at(statement.place, "{} has over {:.0f} elements.", in_quotes(declared.name), most_data);
    global.sizes.push_back(static_cast<int>(size));
  }
  return globals[declared.name] = std::move(global);
}

void BoundProgram::check_constraints(Section section) const {
  std::vector<const Statement*> declarations;
  for (const Statement& statement : (*tree)[section]) {
    if (statement.declared) declarations.push_back(&statement);
  }
  Runner(for_runner(lower_constraints(*tree, globals, declarations))).run_or_fail();
}

BoundProgram::BoundProgram(std::unique_ptr<Tree> checked, const Data& data, std::uint64_t seed)
    : tree(std::move(checked)), notices(data.notices()) {
  Random random(Stream<double>(seed ^ 0xE7037ED1A0B428DB, 0, 0));
  for (const Section section : {Section::data, Section::transformed_data}) {
    for (const Statement& statement : (*tree)[section]) {
      if (statement.declared) {
        Global& global = declare(statement);
        Contents& contents = *(global.contents = std::make_shared<Contents>());
        global.type.base == Base::integer ? contents.integers.resize(std::max(global.count(), 1))
                                          : contents.reals.resize(std::max(global.count(), 1));
        if (section == Section::data) read_into(global, data, statement);
      }
      if (section == Section::data) continue;
      Runner runner(for_runner(lower_statement(*tree, globals, statement)));
      runner.run_or_fail(&random);
      for (const std::string& line : runner.printed) add_to(notices, "The program prints: {}", line);
    }
    check_constraints(section);
  }
  for (const Section section :
       {Section::parameters, Section::transformed_parameters, Section::generated_quantities}) {
    for (const Statement& statement : (*tree)[section]) {
      if (!statement.declared) continue;
      const Declaration& declared = *statement.declared;
      const Global& global = declare(statement);
      if (static_cast<double>(variables.size() + generated.size()) + global.count() > most_variables)
        fail_at(statement.place, "with {} the program has over {:.0f} variables.", in_quotes(declared.name),
                most_variables);
      add_element_names(section == Section::generated_quantities ? generated : variables, declared.name,
                        global.sizes);
      if (section != Section::parameters) continue;
      const Global free{free_sizes(declared, global.sizes), global.type};
      const bool is_wide = declared.word->transform == "cholesky_factor_cov" &&
                           global.sizes.back() > global.sizes[declared.type.arrays];
      if (is_wide || std::ranges::any_of(free.sizes, [](int size) { return size < 0; }))
        fail_at(statement.place, "no {} has the sizes of {}.", declared.word->word, in_quotes(declared.name));
      dimension += free.count();
      parameters = variables.size();
    }
  }
}

std::vector<double> BoundProgram::unconstrained(const Data& start) const {
  std::vector<std::string> known;
  std::vector<double> values;
  for (const Statement& statement : (*tree)[Section::parameters]) {
    if (!statement.declared) continue;
    const std::string& name = known.emplace_back(statement.declared->name);
    const Global& global = globals.at(name);
    values.resize(values.size() + global.count(), math::not_a_number);
    if (start.contains(name))
      std::ranges::copy(values_of(start.at(name), global, name, statement.place),
                        values.end() - global.count());
  }
  // Stan's own files of starting values often hold the other variables too.
  for (const std::string& name : start.names()) {
    const auto is_meant = [&](const std::string& own) {
      return start.contains(own) && &start.at(own) == &start.at(name);
    };
    if (!globals.contains(name) && !name.ends_with("__") && std::ranges::none_of(known, is_meant))
      refuse("there is a starting value for {}, but no such parameter.{}", in_quotes(name),
             did_you_mean(name, known));
  }
  Runner runner(for_runner(lower_inverse(*tree, globals)));
  if (const auto stopped = runner.run(values))
    fail_at(stopped->place, "at the starting values, {}.", stopped->words);
  std::vector<double> position(runner.output().begin(), runner.output().end());
  auto next = position.begin();
  for (const Statement& statement : (*tree)[Section::parameters]) {
    if (!statement.declared) continue;
    const std::string& name = statement.declared->name;
    const auto first = std::exchange(
        next, next + Global{free_sizes(*statement.declared, globals.at(name).sizes), {}}.count());
    if (!start.contains(name)) std::fill(first, next, math::not_a_number);
    if (start.contains(name) && !std::all_of(first, next, [](double value) { return std::isfinite(value); }))
      fail_at(statement.place,
              "the starting value of {} does not lie strictly inside its constraints, or a parameter in "
              "those has none.",
              in_quotes(name));
  }
  return position;
}

}  // namespace mc::detail::stan
