// The library's functions of containers that Stan itself cannot express: views, decompositions, and functions
// as values.
#include <algorithm>

#include <manychain/kernels/generated/memory.hpp>

#include "frontends/stan/lower/lowering.hpp"

namespace mc::detail::stan {
namespace {

struct Call {
  Lowering& lowering;
  Values& out;
  Type result;
  const std::vector<Value>& in;
};

Value repeated(const Call& call) {
  const Value one = call.out.settled(call.in.front());
  std::vector<Id> sizes;
  for (const Value& count : std::span(call.in).subspan(1)) {
    sizes.push_back(call.out.at(count));
    call.out.require(call.out.apply(Op::less_equal, {call.out.integer(0), sizes.back()}),
                     "a size is {0}, and must not be negative", sizes.back());
  }
  sizes.insert(sizes.end(), one.sizes.begin(), one.sizes.end());
  return Values::viewed(one, call.result, sizes, [added = std::ssize(call.in) - 1](const Indices& own) {
    return Indices(own.begin() + added, own.end());
  });
}

Value retyped(const Call& call) {
  return Values::viewed(call.in.front(), call.result, call.in.front().sizes,
                        [](const Indices& own) { return own; });
}

Value transposed(const Call& call) {
  const Value& whole = call.in.front();
  return Values::viewed(whole, call.result, {whole.sizes.rbegin(), whole.sizes.rend()},
                        [](const Indices& own) { return Indices(own.rbegin(), own.rend()); });
}

/// Last index fastest, but a matrix column by column.
Value flattened(const Call& call) {
  Values& out = call.out;
  const Value& whole = call.in.front();
  const Type type = call.result.rank() == 1 && call.result.arrays == 0
                        ? call.result
                        : Type{whole.type.base == Base::integer ? Base::integer : Base::real, 1};
  return Values::viewed(
      whole, type, {out.product(whole.sizes)},
      [&out, sizes = whole.sizes, is_matrix = whole.type.base == Base::matrix](const Indices& own) {
        Indices original(sizes.size());
        Id rest = own.front();
        for (std::size_t step = sizes.size(); step-- > 0;) {
          const std::size_t axis = is_matrix && step + 2 >= sizes.size() ? 2 * sizes.size() - 3 - step : step;
          original[axis] = step == 0 ? rest : out.apply(Op::remainder, {rest, sizes[axis]});
          rest = out.apply(Op::quotient, {rest, sizes[axis]});
        }
        return original;
      });
}

Value sizes_of(const Call& call) {
  const std::vector<Id>& sizes = call.in.front().sizes;
  Value list = call.out.allocate("dims", call.result, {call.out.integer(static_cast<int>(sizes.size()))});
  for (std::size_t axis = 0; axis < sizes.size(); ++axis)
    call.out.set(list, {call.out.integer(static_cast<int>(axis))}, sizes[axis]);
  return list;
}

/// Along the first index.
Value appended(const Call& call) {
  Values& out = call.out;
  const Value& first = call.in[0];
  const Value& second = call.in[1];
  std::vector<Id> sizes = first.sizes;
  sizes[0] = out.apply(Op::add, {first.sizes[0], second.sizes[0]});
  for (std::size_t axis = 1; axis < sizes.size(); ++axis)
    sizes[axis] = out.apply(Op::select, {out.as_truth(first.sizes[0]), sizes[axis], second.sizes[axis]});
  Value both = out.allocate("appended", first.type.base == Base::integer ? second.type : first.type, sizes);
  out.copy(out.indexed(both, {{{}, nothing, first.sizes[0]}}), first);
  out.copy(out.indexed(both, {{{}, out.apply(Op::add, {first.sizes[0], out.integer(1)}), nothing}}), second);
  return both;
}

/// Returns the array `wanted` of the decomposition's.
template <Dense which, int wanted>
Value decomposed(const Call& call) {
  Values& out = call.out;
  const Id rows = call.in.front().sizes[0];
  out.require(out.apply(Op::equal, call.in.front().sizes),
              "the matrix must be square, but has {0} rows and {1} columns", rows, call.in.front().sizes[1]);
  std::vector<Value> matrices;
  Node node{.op = Op::dense, .which = static_cast<int>(which), .text = out.text("", out.site)};
  for (const Value& given : call.in) {
    out.require_same_size(rows, given.sizes[0]);
    matrices.push_back(out.copied(given, "matrix"));
    node.operands.push_back(given.sizes[1]);
  }
  if (which >= Dense::invert) {
    matrices.push_back(out.allocate("matrix", matrix_type, {rows, rows}));
    matrices.push_back(out.allocate("values", vector_type, {which == Dense::invert ? out.integer(2) : rows}));
  }
  for (const Value& matrix : matrices) node.arrays.push_back(matrix.array);
  out.effect(std::move(node));
  return matrices[wanted];
}

/// Its arguments are the variables that hold the arrays of an ode::Solver, and it changes them.
template <Dense which>
Value ode_tick(const Call& call) {
  Node node{.op = Op::dense,
            .operands = call.in[1].sizes,
            .which = static_cast<int>(which),
            .text = call.out.text("", call.out.site)};
  for (const Value& own : call.in) node.arrays.push_back(own.array);
  call.out.effect(std::move(node));
  return {};
}

/// For a Jacobian and a bundle of these sizes.
Value ode_spare_size(const Call& call) {
  Values& out = call.out;
  const auto times = [&](int count, const Value& own) {
    return out.apply(Op::multiply, {out.product(own.sizes), out.integer(count)});
  };
  return out.scalar(
      out.apply(Op::add, {times(ode::spare_jacobians, call.in[0]), times(ode::spare_bundles, call.in[1])}));
}

/// Calls use(value) for each bound argument that may depend on a parameter.
void for_each_unfixed(Values& out, Value& function, const std::function<void(Value&)>& use) {
  for (Value& own : function.bound) {
    if (own.type.base == Base::function) {
      for_each_unfixed(out, own, use);
    } else if (own.type.base != Base::integer &&
               !(own.sizes.empty()
                     ? out.is_fixed(out.at(own))
                     : own.array != nothing && out.code.arrays[own.array].role == Memory::data)) {
      use(own);
    }
  }
}

/// Calls use(argument, its part of `packed`).
void for_each_packed(Values& out, Value& function, const Value& packed,
                     const std::function<void(Value&, const Value&)>& use) {
  Id first = out.integer(0);
  for_each_unfixed(out, function, [&](Value& own) {
    const Value part = Values::viewed(
        packed, own.type, own.sizes,
        [&out, first, place = out.stored_in(nothing, own.type, own.sizes).rule](const Indices& indices) {
          return Indices{out.apply(Op::add, {(*place)(indices), first})};
        });
    first = out.apply(Op::add, {first, out.product(own.sizes)});
    use(own, part);
  });
}

Value parameters_of(const Call& call) {
  Values& out = call.out;
  Value function = call.in.front();
  Id count = out.integer(0);
  for_each_unfixed(out, function, [&](const Value& own) {
    count = out.apply(Op::add, {count, out.product(own.sizes)});
  });
  Value packed = out.allocate("parameters", vector_type, {count});
  for_each_packed(out, function, packed, [&](const Value& own, const Value& part) { out.copy(part, own); });
  return packed;
}

Value with_parameters(const Call& call) {
  Value function = call.in[0];
  for_each_packed(call.out, function, call.out.settled(call.in[1]),
                  [&](Value& own, const Value& part) { own = call.out.settled(part); });
  return function;
}

Value bound_to(const Call& call) {
  Value function = call.in.front();
  for (const Value& argument : std::span(call.in).subspan(1))
    function.bound.push_back(call.out.settled(argument));
  return function;
}

/// The gradient in z of f(z)[k]. No derivative passes through it.
Value gradient_of(const Call& call) {
  Values& out = call.out;
  const Value point = out.copied(call.lowering.call("detach__", {call.in[1]}), "point");
  Value gradient = out.copied(call.lowering.call("zeros_vector", {out.scalar(point.sizes[0])}), "gradient");
  const Value index = out.settled(call.in[2]);
  ++call.lowering.open_regions;
  out.region(point.array, gradient.array, [&] {
    const Id element = out.at(out.indexed(call.lowering.call_passed(call.in[0], {point}), {{index}}));
    out.effect({.op = Op::target, .operands = {element}, .which = static_cast<int>(Part::seed)});
  });
  --call.lowering.open_regions;
  return gradient;
}

/// Where a whole number is expected, as of 2^k, rounding must not make it a little less.
Value snapped(const Call& call) {
  const Id x = call.out.at(call.in.front());
  const bool is_exact = call.lowering.purpose != Lowering::Purpose::chains || call.out.is_fixed(x);
  return is_exact ? call.lowering.call("nearest_whole__", call.in) : call.in.front();
}

using Form = Value (*)(const Call&);
const std::map<std::string_view, Form> forms{
    {"size",
     [](const Call& call) {
       const Value& x = call.in.front();
       return call.out.scalar(x.type.arrays > 0 ? x.sizes.front() : call.out.product(x.sizes));
     }},
    {"num_elements",
     [](const Call& call) { return call.out.scalar(call.out.product(call.in.front().sizes)); }},
    {"rows", [](const Call& call) { return call.out.scalar(call.in.front().sizes.front()); }},
    {"cols", [](const Call& call) { return call.out.scalar(call.in.front().sizes.back()); }},
    {"sum",
     [](const Call& call) {
       return call.out.scalar(call.out.sum(
           call.in.front().sizes, [&](const Indices& at) { return call.out.at(call.in.front(), at); }));
     }},
    {"require_sizes__",
     [](const Call& call) {
       call.out.require_same_size(call.out.at(call.in[0]), call.out.at(call.in[1]));
       return Value();
     }},
    {"slack__",
     [](const Call& call) {
       return call.out.scalar(call.out.real(call.lowering.purpose == Lowering::Purpose::draws ? 1e-4 : 1e-8));
     }},
    {"snapped__", snapped},
    {"dims", sizes_of},
    {"transpose", transposed},
    {"rep_array", repeated},
    {"rep_vector", repeated},
    {"rep_row_vector", repeated},
    {"rep_matrix", repeated},
    {"to_vector", flattened},
    {"to_row_vector", flattened},
    {"to_array_1d", flattened},
    {"to_matrix", retyped},
    {"to_array_2d", retyped},
    {"append_array", appended},
    {"append_row", appended},
    {"cholesky__", decomposed<Dense::cholesky, 0>},
    {"solve_lower__", decomposed<Dense::solve_lower, 1>},
    {"inverse", decomposed<Dense::invert, 1>},
    {"determinant__", decomposed<Dense::invert, 2>},
    {"eigenvectors_sym", decomposed<Dense::eigen, 1>},
    {"eigenvalues_sym", decomposed<Dense::eigen, 2>},
    {"ode_tick__", ode_tick<Dense::ode_tick>},
    {"stiff_ode_tick__", ode_tick<Dense::stiff_ode_tick>},
    {"ode_spare_size__", ode_spare_size},
    {"needs_gradient__",
     [](const Call& call) {
       const bool is_needed =
           call.lowering.purpose == Lowering::Purpose::chains || call.lowering.open_regions > 0;
       return call.out.scalar(call.out.integer(is_needed ? 1 : 0));
     }},
    {"bind__", bound_to},
    {"parameters_of__", parameters_of},
    {"with_parameters__", with_parameters},
    {"gradient_of__", gradient_of}};

}  // namespace

Value built_in(Lowering& lowering, const Function& function, Type result,
               const std::vector<Value>& arguments) {
  Values& out = lowering.out;
  const std::string& name = function.name;
  if (const auto form = forms.find(name); form != forms.end())
    return form->second({lowering, out, result, arguments});
  if (constexpr std::string_view ending = "_constrain"; name.ends_with(ending)) {
    const bool had_jacobian = std::exchange(lowering.has_jacobian, false);
    Value value = lowering.call(name.substr(0, name.size() - ending.size()) + "_jacobian", arguments);
    lowering.has_jacobian = had_jacobian;
    return value;
  }
  std::vector<Id> operands;
  operands.reserve(arguments.size());
  for (const Value& argument : arguments) operands.push_back(out.at(argument));
  const Id value = built_in_number(out, name, operands);
  if (value == nothing)
    fail_at(out.site, "the library's {} has no definition. That is our fault: please report it.", name);
  return out.scalar(value);
}

}  // namespace mc::detail::stan
