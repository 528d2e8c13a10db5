// The programs that are made of a model's blocks: the parameters' transforms, the checks of constraints, and
// the outputs.
#include "frontends/stan/lower/lowering.hpp"

namespace mc::detail::stan {
namespace {

void add_assigned(const Statement& statement, std::set<std::string>& names) {
  if (statement.kind == Statement::assignment || statement.kind == Statement::tuple)
    stan::add_assigned(statement.expressions.front(), names);
  for (const Statement& inner : statement.body) add_assigned(inner, names);
}

class Blocks : public Lowering {
 public:
  Blocks(const Tree& tree, const Globals& globals)
      : Lowering(tree, globals), tree_(tree), globals_(globals) {}

  Id add_port(Memory::Role role) {
    return out.add_array({role == Memory::input ? "input" : "output", Kind::real, role});
  }

  /// The next part of an input or an output, which grows by it.
  Value next_in(Id port, Type type, const std::vector<int>& sizes) {
    const int first = out.code.arrays[port].capacity;
    out.code.arrays[port].capacity += Global{sizes, type}.count();
    return out.stored_in(port, {type.base == Base::integer ? Base::real : type.base, type.arrays},
                         constants(sizes), first);
  }
  Value next_in(Id port, const Declaration& declared) {
    return next_in(port, declared.type, globals_.at(declared.name).sizes);
  }

  /// In Stan's order, in which a matrix goes column by column.
  Value next_free(Id port, const Declaration& declared) {
    std::vector<int> sizes = free_sizes(declared, globals_.at(declared.name).sizes);
    const bool is_matrix = std::ssize(sizes) == declared.type.arrays + 2;
    const Type type = declared.type.base == Base::matrix && !is_matrix
                          ? Type{Base::vector, declared.type.arrays}
                          : declared.type;
    if (!is_matrix) return next_in(port, type, sizes);
    const auto turned = [](auto list) {
      std::swap(list[list.size() - 1], list[list.size() - 2]);
      return list;
    };
    return Values::viewed(next_in(port, type, turned(sizes)), type, constants(sizes), turned);
  }

  void for_each_declaration(Section section, const std::function<void(const Declaration&)>& use) {
    for (const Statement& statement : tree_[section]) {
      out.site = statement.place;
      if (statement.declared) use(*statement.declared);
    }
  }

  /// Applies the declaration's transform that ends in `suffix`. `to` gives the sizes, and takes the result.
  void transform(const Declaration& declared, const std::string& suffix, const Value& to, const Value& from) {
    const std::string_view own = declared.word->transform;
    if (!own.empty()) {
      return out.for_each(std::span(to.sizes).first(declared.type.arrays), [&](const Indices& indices) {
        std::vector<Value> arguments{out.part(from, indices)};
        // A matrix that comes from a vector needs its sizes.
        if (to.type.base == Base::matrix && from.type.base == Base::vector)
          arguments.push_back(out.scalar(to.sizes[declared.type.arrays]));
        if (arguments.size() == 2 && own == "cholesky_factor_cov")
          arguments.push_back(out.scalar(to.sizes.back()));
        out.copy(out.part(to, indices), as_parameter(call(std::string(own) + suffix, arguments)));
      });
    }
    std::vector<Value> bounds;
    const bool is_affine = declared.offset || declared.multiplier;
    if (is_affine)
      bounds = {declared.offset ? bound(declared.offset, to) : out.scalar(out.real(0)),
                declared.multiplier ? bound(declared.multiplier, to) : out.scalar(out.real(1))};
    for (const Expression* given : {&declared.lower, &declared.upper}) {
      if (*given) bounds.push_back(bound(*given, to));
    }
    const std::string name = is_affine            ? "offset_multiplier"
                             : bounds.size() == 2 ? "lower_upper_bound"
                             : declared.lower     ? "lower_bound"
                                                  : "upper_bound";
    const auto element = [&](const Indices& indices) {
      std::vector<Id> numbers{out.at(from, indices)};
      for (const Value& one : bounds) numbers.push_back(bound_at(one, indices));
      return bounds.empty() ? numbers.front() : call_on(name + suffix, numbers);
    };
    out.copy(to, as_parameter(Values::lazy(to.type, to.sizes, element, {})));
  }

  void parameters() {
    purpose = Purpose::chains;
    const Id position = add_port(Memory::input);
    for_each_declaration(Section::parameters, [&](const Declaration& declared) {
      const Value free = next_free(position, declared);
      if (declared.word->transform.empty() && !declared.lower && !declared.upper && !declared.offset &&
          !declared.multiplier)
        return bind(declared.name, free);
      const Value own =
          out.allocate(declared.name, declared.type, constants(globals_.at(declared.name).sizes));
      transform(declared, "_jacobian", own, free);
      bind(declared.name, own);
    });
  }

  /// Rejects unless the variable meets its constraints.
  void check(const Declaration& declared) {
    const Value own = variable(declared.name);
    const auto unless = [&](Id holds, const Indices& indices, const std::function<void()>& explain) {
      out.branch(out.as_truth(holds), {}, [&] {
        out.write(declared.name);
        for (std::size_t axis = 0; axis < indices.size(); ++axis) {
          out.write(axis == 0 ? "[" : ",");
          out.write(out.scalar(out.apply(Op::add, {indices[axis], out.integer(1)})));
        }
        out.write(indices.empty() ? " is " : "] is ");
        explain();
        out.effect({.op = Op::reject, .text = out.text("", out.site)});
      });
    };
    if (const std::string_view transform = declared.word->transform; !transform.empty()) {
      out.for_each(std::span(own.sizes).first(declared.type.arrays), [&](const Indices& indices) {
        unless(out.at(call(std::string(transform) + "_holds__", {out.part(own, indices)})), indices,
               [&] { out.write("not a valid " + std::string(declared.word->word)); });
      });
    }
    for (const Expression* given : {&declared.lower, &declared.upper}) {
      if (!*given) continue;
      const Value limit = bound(*given, own);
      out.for_each(own.sizes, [&](const Indices& indices) {
        const Id value = out.at(own, indices);
        const Id end = bound_at(limit, indices);
        unless(call_on(given == &declared.lower ? "logical_gte" : "logical_lte", {value, end}), indices, [&] {
          out.write(out.scalar(value));
          out.write(given == &declared.lower ? ", but must be at least " : ", but must be at most ");
          out.write(out.scalar(end));
        });
      });
    }
  }

  void run_and_check(Section section) {
    statements(tree_[section]);
    for_each_declaration(section, [&](const Declaration& declared) { check(declared); });
  }

  void output(Id port, Section section) {
    for_each_declaration(section, [&](const Declaration& declared) {
      out.copy(next_in(port, declared), variable(declared.name));
    });
  }

  void input(Id port, Section section) {
    for_each_declaration(section,
                         [&](const Declaration& declared) { bind(declared.name, next_in(port, declared)); });
  }

 private:
  std::vector<Id> constants(const std::vector<int>& sizes) {
    std::vector<Id> ids;
    ids.reserve(sizes.size());
    for (const int size : sizes) ids.push_back(out.integer(size));
    return ids;
  }

  /// A number, or a container with the variable's last sizes.
  Value bound(const Expression& given, const Value& variable) {
    const Place place = out.site;
    Value own = out.settled(value_of(given));
    out.site = place;
    for (std::size_t back = 1; back <= own.sizes.size(); ++back)
      out.require_same_size(variable.sizes[variable.sizes.size() - back], own.sizes[own.sizes.size() - back]);
    return own;
  }
  Id bound_at(const Value& bound, const Indices& indices) {
    return out.at(bound, {indices.end() - std::ssize(bound.sizes), indices.end()});
  }

  /// Data in its bounds does not make it data.
  Value as_parameter(const Value& value) {
    if (!has_target) return value;
    const auto element = [this, value](const Indices& indices) {
      return out.effect({.op = Op::mark,
                         .kind = Kind::real,
                         .operands = {out.at(value, indices)},
                         .which = static_cast<int>(Mark::parameter)});
    };
    return Values::lazy(value.type, value.sizes, element, {&value, 1});
  }

  const Tree& tree_;
  const Globals& globals_;
};

}  // namespace

std::vector<int> free_sizes(const Declaration& declared, const std::vector<int>& sizes) {
  const std::string_view transform = declared.word->transform;
  if (transform.empty()) return sizes;
  std::vector<int> free(sizes.begin(), sizes.begin() + declared.type.arrays);
  const int rows = sizes[declared.type.arrays];
  const int columns = sizes.back();
  if (transform.starts_with("ch") || transform.starts_with("co")) {
    const bool has_diagonal = transform.find("cov") != std::string_view::npos;
    free.push_back(columns * (columns + (has_diagonal ? 1 : -1)) / 2 + (rows - columns) * columns);
    return free;
  }
  free.push_back(
      rows -
      (transform == "simplex" || transform == "sum_to_zero" || transform == "stochastic_column" ? 1 : 0));
  if (declared.type.base == Base::matrix)
    free.push_back(columns - (transform == "stochastic_column" ? 0 : 1));
  return free;
}

Code lower_numbers(const Tree& tree, const Globals& globals,
                   const std::vector<const Expression*>& expressions) {
  Blocks blocks(tree, globals);
  const Id port = blocks.add_port(Memory::output);
  for (const Expression* expression : expressions)
    blocks.out.copy(blocks.next_in(port, real_type, {}), blocks.value_of(*expression));
  return blocks.out.finish();
}

Code lower_statement(const Tree& tree, const Globals& globals, const Statement& statement) {
  Blocks blocks(tree, globals);
  blocks.out.site = statement.place;
  add_assigned(statement, blocks.writable);
  if (statement.declared) {
    blocks.writable.insert(statement.declared->name);
    blocks.initialise(blocks.variable(statement.declared->name), *statement.declared);
  } else {
    blocks.statements({&statement, 1});
  }
  return blocks.out.finish();
}

Code lower_constraints(const Tree& tree, const Globals& globals,
                       const std::vector<const Statement*>& declarations) {
  Blocks blocks(tree, globals);
  for (const Statement* statement : declarations) {
    blocks.out.site = statement->place;
    blocks.check(*statement->declared);
  }
  return blocks.out.finish();
}

Code lower_density(const Tree& tree, const Globals& globals, int omitted) {
  Blocks blocks(tree, globals);
  blocks.begin_target();
  blocks.parameters();
  blocks.begin_addends(Addends::plain, omitted);
  blocks.run_and_check(Section::transformed_parameters);
  blocks.statements(tree[Section::model]);
  return blocks.out.finish();
}

Code lower_model(const Tree& tree, const Globals& globals, Addends addends, int omitted) {
  Blocks blocks(tree, globals);
  blocks.begin_target();
  blocks.purpose = Lowering::Purpose::chains;
  blocks.input(blocks.add_port(Memory::input), Section::parameters);
  blocks.begin_addends(addends, omitted);
  blocks.statements(tree[Section::transformed_parameters]);
  blocks.statements(tree[Section::model]);
  return blocks.out.finish();
}

Code lower_report(const Tree& tree, const Globals& globals, std::span<const std::string> names) {
  Blocks blocks(tree, globals);
  blocks.parameters();
  blocks.statements(tree[Section::transformed_parameters]);
  const Id port = blocks.add_port(Memory::output);
  for (const std::string& name : names)
    blocks.out.copy(blocks.next_in(port, globals.at(name).type, globals.at(name).sizes),
                    blocks.variable(name));
  if (!names.empty()) return blocks.out.finish();
  blocks.output(port, Section::parameters);
  blocks.output(port, Section::transformed_parameters);
  return blocks.out.finish();
}

Code lower_generated(const Tree& tree, const Globals& globals, bool has_transformed) {
  Blocks blocks(tree, globals);
  blocks.purpose = Lowering::Purpose::draws;
  const Id port = blocks.add_port(Memory::input);
  blocks.input(port, Section::parameters);
  if (has_transformed) {
    blocks.input(port, Section::transformed_parameters);
  } else {
    blocks.statements(tree[Section::transformed_parameters]);
  }
  blocks.run_and_check(Section::generated_quantities);
  blocks.output(blocks.add_port(Memory::output), Section::generated_quantities);
  return blocks.out.finish();
}

Code lower_inverse(const Tree& tree, const Globals& globals) {
  Blocks blocks(tree, globals);
  blocks.input(blocks.add_port(Memory::input), Section::parameters);
  const Id port = blocks.add_port(Memory::output);
  blocks.for_each_declaration(Section::parameters, [&](const Declaration& declared) {
    blocks.transform(declared, "_unconstrain", blocks.next_free(port, declared),
                     blocks.variable(declared.name));
  });
  return blocks.out.finish();
}

}  // namespace mc::detail::stan
