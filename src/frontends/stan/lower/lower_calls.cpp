// Calls, which are all inlined, and the ~ statement.
#include <algorithm>

#include <manychain/kernels/math/lane.hpp>

#include "frontends/stan/library/library.hpp"
#include "frontends/stan/lower/lowering.hpp"

namespace mc::detail::stan {
namespace {

constexpr int deepest_recursion = 64;

std::vector<Type> types_of(const std::vector<Value>& values) {
  std::vector<Type> types;
  types.reserve(values.size());
  for (const Value& value : values) types.push_back(value.type);
  return types;
}

/// The numbers at these indices. A scalar stands for all.
std::vector<Value> elements_at(Values& out, const std::vector<Value>& values, const Indices& indices) {
  std::vector<Value> elements;
  elements.reserve(values.size());
  for (const Value& value : values)
    elements.push_back(value.sizes.empty() ? value : out.scalar(out.at(value, indices)));
  return elements;
}

std::vector<Id> common_sizes(Values& out, const std::vector<Value>& values) {
  std::vector<Id> sizes;
  for (const Value& value : values) {
    if (sizes.empty()) sizes = value.sizes;
    for (std::size_t axis = 0; axis < value.sizes.size(); ++axis)
      out.require_same_size(sizes[axis], value.sizes[axis]);
  }
  return sizes;
}

}  // namespace

Value Lowering::called(const Expression& expression) {
  if (expression.name == "target")
    return out.scalar(running_target_ == nothing ? out.real(0) : out.load(running_target_));
  std::vector<Value> arguments;
  arguments.reserve(expression.operands.size());
  for (const Expression& operand : expression.operands) arguments.push_back(value_of(operand));
  point_to(expression.place);
  if (const auto own = frames_.back().variables.find(expression.name);
      own != frames_.back().variables.end() && own->second.type.base == Base::function)
    return call_passed(own->second, std::move(arguments));
  if (is_variadic(expression.name)) {
    const auto further =
        arguments.begin() + std::ssize(library_functions(expression.name).front()->arguments);
    for (auto at = further; at != arguments.end(); ++at) arguments.front().bound.push_back(out.settled(*at));
    arguments.erase(further, arguments.end());
  }
  const Suffix suffix = suffix_of(expression.name);
  const Value result = call(expression.name, arguments, !is_in_library() && expression.symbol.empty());
  return takes_bar(suffix) && !is_in_library()
             ? marked(result, arguments.front(), is_density(suffix) ? Mark::density : Mark::tail)
             : result;
}

Value Lowering::call_passed(const Value& function, std::vector<Value> arguments) {
  arguments.insert(arguments.end(), function.bound.begin(), function.bound.end());
  return call(function.function, std::move(arguments), function.is_users);
}

Value Lowering::call(const std::string& name, std::vector<Value> arguments, bool sees_users) {
  const Match match = resolve(sees_users ? &tree_ : nullptr, name, types_of(arguments));
  if (!match)
    fail_at(out.site,
            "the library's {} has no form for these {} arguments. That is our fault: please report it.", name,
            arguments.size());
  const Value result = match.is_spread ? spread_over(match, arguments) : applied(match, std::move(arguments));
  return match.needs_exp ? call("exp", {result}) : result;
}

Id Lowering::call_on(const std::string& name, const std::vector<Id>& numbers) {
  std::vector<Value> arguments;
  arguments.reserve(numbers.size());
  for (const Id number : numbers) arguments.push_back(out.scalar(number));
  return out.at(call(name, std::move(arguments)));
}

Value Lowering::applied(const Match& match, std::vector<Value> arguments) {
  const Function& function = *match.function;
  for (std::size_t k = 0; k < arguments.size(); ++k) {
    const Base wanted = function.arguments[k].type.base;
    arguments[k] = wanted == Base::tuple
                       ? out.promoted(arguments[k], function.arguments[k].type)
                       : out.promoted(arguments[k],
                                      wanted == Base::any || wanted == Base::ints ? Base::integer : wanted);
  }
  const Value result = function.body ? inlined(function, std::move(arguments))
                                     : built_in(*this, function, match.result, arguments);
  if ((shows_densities_ || omitted_ >= 0) && open_regions == 0 && is_density(suffix_of(function.name))) {
    const Id density = counted(out.as_real(out.at(result)));
    const auto depth = std::ranges::count_if(frames_, [](const Frame& frame) {
      return frame.function != nullptr && is_density(suffix_of(frame.function->name));
    });
    if (shows_densities_)
      out.effect({.op = Op::target,
                  .operands = {density},
                  .which = static_cast<int>(Part::shown) + static_cast<int>(depth),
                  .text = out.text("", out.site)});
    return out.scalar(density);
  }
  return result.rule && result.sizes.empty() ? out.settled(out.promoted(result, match.result.base))
                                             : out.promoted(result, match.result.base);
}

Value Lowering::spread_over(const Match& match, const std::vector<Value>& arguments) {
  const Function& function = *match.function;
  if (function.takes == Function::each_of_array) {
    const std::vector<Id> outer(arguments.front().sizes.begin(),
                                arguments.front().sizes.begin() + arguments.front().type.arrays);
    Slot slot(out);
    out.for_each(outer, [&](const Indices& indices) {
      std::vector<Value> own = arguments;
      own.front() = out.part(own.front(), indices);
      slot.set(applied({&function, function.result}, std::move(own)), outer, indices);
    });
    std::vector<Id> empty = outer;
    empty.resize(match.result.rank(), out.integer(0));
    return slot.is_set() ? slot.get() : out.allocate("empty", match.result, empty);
  }
  const std::vector<Id> sizes = common_sizes(out, arguments);
  const Rule element = [this, &function, arguments, site = out.site](const Indices& indices) {
    std::vector<Value> own = elements_at(out, arguments, indices);
    const Place outer = std::exchange(out.site, site);
    const Id result = out.at(applied({&function, function.result}, std::move(own)));
    out.site = outer;
    return result;
  };
  const Suffix suffix = suffix_of(function.name);
  if (sums_over_lines(function.name)) return out.scalar(out.sum(sizes, element));
  const Value result = Values::lazy(match.result, sizes, element, arguments);
  // What has an effect must run once, and now.
  return suffix == Suffix::none ? result : out.copied(result);
}

Value Lowering::inlined(const Function& function, std::vector<Value> arguments) {
  constexpr int most_recursive_calls = 20'000;
  const auto depth = std::ranges::count(frames_, &function, &Frame::function);
  if (depth > 0 && !function.is_library && ++recursive_calls_ > most_recursive_calls)
    fail_at(out.site, "{} calls itself over {} times once it is inlined. Write it as a loop.", function.name,
            most_recursive_calls);
  if (depth >= deepest_recursion) {
    out.require(out.constant(Kind::truth, 0),
                "this recursion is over {0} calls deep, and must be written as a loop",
                out.integer(deepest_recursion));
    return function.result.base == Base::none ? Value() : out.empty(function.result);
  }
  const std::vector<Statement>& body = function.body.value().body;
  // A function of the library that is one expression reads its arguments as that says, and so keeps them
  // lazy.
  const bool is_expression =
      function.is_library && body.size() == 1 && body.front().kind == Statement::return_;
  Frame frame{.function = &function, .slot = Slot(out), .depth = out.depth()};
  for (std::size_t k = 0; k < arguments.size(); ++k)
    frame.variables[function.arguments[k].name] =
        is_expression && !arguments[k].sizes.empty() ? std::move(arguments[k]) : out.settled(arguments[k]);
  frame.scopes.push_back({is_expression ? nothing : out.variable("is_live", out.integer(1))});
  const Place site = out.site;
  frames_.push_back(std::move(frame));
  if (statement(*function.body) != Flow::jumps && function.result.base != Base::none && !function.is_library)
    out.require(out.apply(Op::equal, {out.load(frames_.back().scopes.front().is_live), out.integer(0)}),
                "a function has ended without returning a value");
  frame = std::move(frames_.back());
  frames_.pop_back();
  out.site = site;
  if (frame.result || function.result.base == Base::none) return frame.result.value_or(Value());
  // One that always rejects has returned nothing.
  return frame.slot->is_set() ? frame.slot->get() : out.empty(function.result);
}

Value Lowering::marked(const Value& density, const Value& variate, Mark mark) {
  if (!has_target) return density;
  if (!variate.parts.empty()) return marked(density, variate.parts.front(), mark);
  // Any element tells where the variate comes from. This code goes with the mark.
  const Id witness = out.variable("variate", out.real(0));
  out.for_each(variate.sizes,
               [&](const Indices& indices) { out.store(witness, out.as_real(out.at(variate, indices))); });
  return out.scalar(out.effect({.op = Op::mark,
                                .kind = Kind::real,
                                .operands = {out.at(density), out.load(witness)},
                                .which = static_cast<int>(mark)}));
}

/// The log of the factor that a truncation adds, for arguments that are all numbers, or that the user's
/// function takes.
Id Lowering::truncation(const Statement& statement, std::vector<Value> arguments,
                        const std::array<Id, 2>& bounds) {
  const std::string& density = statement.expressions.front().name;
  const std::string family = density.substr(0, density.size() - std::string_view("_lpdf").size());
  const Value variate = arguments.front();
  const Id lower = bounds[0];
  const Id upper = bounds[1];
  const auto tail = [&](const char* suffix, Id at) {
    arguments.front() = out.scalar(at);
    return out.at(call(family + suffix, arguments, true));
  };
  const Id below = lower != nothing && suffix_of(density) == Suffix::lpmf
                       ? out.apply(Op::subtract, {lower, out.integer(1)})
                       : lower;
  const Id mass = upper == nothing   ? tail("_lccdf", below)
                  : lower == nothing ? tail("_lcdf", upper)
                                     : call_on("log_diff_exp", {tail("_lcdf", upper), tail("_lcdf", below)});
  return out.sum(variate.sizes, [&](const Indices& indices) {
    return call_on("truncated__",
                   {out.at(variate, indices), lower == nothing ? out.real(-math::infinity) : lower,
                    upper == nothing ? out.real(math::infinity) : upper, mass});
  });
}

void Lowering::tilde(const Statement& statement) {
  const Expression& density = statement.expressions.front();
  const bool is_truncated = statement.expressions[1] || statement.expressions[2];
  std::vector<Value> arguments;
  arguments.reserve(density.operands.size());
  for (const Expression& operand : density.operands)
    arguments.push_back(is_truncated ? out.settled(value_of(operand)) : value_of(operand));
  const auto bound = [&](std::size_t k) {
    return statement.expressions[k] ? out.at(value_of(statement.expressions[k])) : nothing;
  };
  const std::array bounds{bound(1), bound(2)};
  point_to(density.place);
  // A row's share of a truncation belongs to that row.
  if (is_truncated && (shows_densities_ || omitted_ >= 0) &&
      resolve(&tree_, density.name, types_of(arguments)).is_spread) {
    return out.for_each(common_sizes(out, arguments), [&](const Indices& indices) {
      const std::vector<Value> own = elements_at(out, arguments, indices);
      const Id inside = out.at(call(density.name, own, true));
      add_term(marked(out.scalar(out.apply(Op::plus, {inside, truncation(statement, own, bounds)})),
                      own.front(), Mark::density),
               part_);
    });
  }
  Id total = out.at(call(density.name, arguments, true));
  if (is_truncated) {
    const bool is_spread = resolve(&tree_, density.name, types_of(arguments)).is_spread;
    const auto term = [&](const Indices& indices) {
      return truncation(statement, is_spread ? elements_at(out, arguments, indices) : arguments, bounds);
    };
    total = out.apply(Op::plus,
                      {total, out.sum(is_spread ? common_sizes(out, arguments) : std::vector<Id>(), term)});
  }
  add_term(marked(out.scalar(total), arguments.front(), Mark::density), part_);
}

}  // namespace mc::detail::stan
