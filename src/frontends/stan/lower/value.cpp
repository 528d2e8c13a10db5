// Views, copies and indexing, with their checks.
#include "frontends/stan/lower/value.hpp"

#include <algorithm>

#include "frontends/stan/types/overloads.hpp"

namespace mc::detail::stan {

namespace {

/// A tuple of what `change` makes of each part. It has `fewer` arrays.
template <class Change>
Value part_by_part(const Value& whole, Change change, int fewer = 0) {
  std::vector<Value> parts;
  parts.reserve(whole.parts.size());
  for (const Value& part : whole.parts) parts.push_back(change(part));
  return Values::tuple(std::move(parts), whole.type.arrays - fewer);
}

}  // namespace

Value Values::tuple(std::vector<Value> parts, int arrays) {
  std::vector<Type> types;
  types.reserve(parts.size());
  for (const Value& part : parts) types.push_back(part.type.with_arrays(-arrays));
  Value made = lazy(Type::tuple_of(types).with_arrays(arrays),
                    {parts.front().sizes.begin(), parts.front().sizes.begin() + arrays}, {}, parts, true);
  made.parts = std::move(parts);
  return made;
}

Value Values::empty(Type type) {
  if (type.parts == nullptr) return allocate("empty", type, std::vector(type.rank(), integer(0)));
  std::vector<Value> parts;
  for (const Type& part : *type.parts) parts.push_back(empty(part.with_arrays(type.arrays)));
  return tuple(std::move(parts), type.arrays);
}

Value Values::scalar(Id id) const {
  return lazy(
      code[id].kind == Kind::real ? real_type : int_type, {}, [id](const Indices& /*none*/) { return id; },
      {}, true);
}

Id Values::at(const Value& value, const Indices& indices) {
  const Id found = (*value.rule)(indices);
  return value.array == nothing ? as_integer(found) : load(value.array, found);
}

Value Values::lazy(Type type, std::vector<Id> sizes, Rule rule, std::span<const Value> inputs,
                   bool is_cheap) {
  Value made{type, std::move(sizes), std::make_shared<const Rule>(std::move(rule)), nothing, is_cheap};
  for (const Value& input : inputs) {
    made.reads.insert(input.reads.begin(), input.reads.end());
    made.is_cheap = made.is_cheap && input.is_cheap;
  }
  return made;
}

Value Values::viewed(const Value& whole, Type type, std::vector<Id> sizes,
                     std::function<Indices(const Indices&)> original) {
  Value view = lazy(
      type, std::move(sizes),
      [rule = whole.rule, original = std::move(original)](const Indices& own) {
        return (*rule)(original(own));
      },
      {&whole, 1}, true);
  view.array = whole.array;
  return view;
}

Value Values::stored_in(Id array, Type type, std::vector<Id> sizes, int first) {
  const auto place = [this, sizes, first](const Indices& indices) {
    Id offset = integer(0);
    for (std::size_t axis = 0; axis < sizes.size(); ++axis)
      offset = apply(Op::add, {apply(Op::multiply, {offset, sizes[axis]}), indices[axis]});
    return apply(Op::add, {offset, integer(first)});
  };
  return {type, std::move(sizes), std::make_shared<const Rule>(place), array, true, {array}};
}

Id Values::product(std::span<const Id> factors) {
  Id total = integer(1);
  for (const Id factor : factors) total = apply(Op::multiply, {total, factor});
  return total;
}

void Values::reserve(Id array, const std::vector<Id>& sizes) {
  Id count = real(1);  // an int could overflow
  for (const Id size : sizes) {
    require(apply(Op::less_equal, {integer(0), size}), "a size is {0}, and must not be negative", size);
    count = apply(Op::multiply, {count, as_real(size)});
  }
  require(effect({.op = Op::fits,
                  .kind = Kind::truth,
                  .operands = {count},
                  .arrays = {array},
                  .text = text("", site)}),
          "this needs over 268 million numbers");
}

Value Values::allocate(std::string name, Type type, const std::vector<Id>& sizes) {
  const Id array = declare({std::move(name), type.base == Base::integer ? Kind::integer : Kind::real});
  reserve(array, sizes);
  return stored_in(array, type, sizes);
}

void Values::for_each(std::span<const Id> sizes, const std::function<void(const Indices&)>& use) {
  Indices indices;
  const std::function<void()> descend = [&] {
    if (indices.size() == sizes.size()) return use(indices);
    loop(sizes[indices.size()], [&](Id index) {
      indices.push_back(index);
      descend();
      indices.pop_back();
    });
  };
  descend();
}

Id Values::sum(std::span<const Id> sizes, const Rule& term) {
  const Id total = variable("sum", real(0));
  for_each(sizes, [&](const Indices& indices) {
    const Id own = term(indices);
    store(total, apply(Op::plus, {load(total), own}));
  });
  return load(total);
}

void Values::copy(const Value& to, const Value& from) {
  for (std::size_t k = 0; k < to.parts.size(); ++k) copy(to.parts[k], from.parts[k]);
  if (!to.parts.empty()) return;
  const Value source = promoted(from, to.type.base);
  // The inner sizes of an empty array mean nothing.
  Id is_empty = constant(Kind::truth, 0);
  for (std::size_t axis = 0; axis < to.sizes.size(); ++axis) {
    require(apply(Op::either, {is_empty, apply(Op::equal, {to.sizes[axis], from.sizes[axis]})}),
            "a value of the size {1} is assigned to a variable of the size {0}", to.sizes[axis],
            from.sizes[axis]);
    is_empty = apply(Op::either, {is_empty, apply(Op::equal, {to.sizes[axis], integer(0)})});
  }
  for_each(to.sizes, [&](const Indices& indices) { set(to, indices, at(source, indices)); });
}

Value Values::copied(const Value& value, std::string name) {
  if (!value.parts.empty()) return part_by_part(value, [&](const Value& own) { return copied(own, name); });
  Value own = allocate(std::move(name), value.type, value.sizes);
  copy(own, value);
  return own;
}

Value Values::settled(const Value& value) {
  if (value.type.base == Base::function) return value;
  if (!value.parts.empty()) return part_by_part(value, [&](const Value& own) { return settled(own); });
  if (value.sizes.empty()) return scalar(at(value));
  return value.is_cheap ? value : copied(value);
}

Value Values::promoted(const Value& value, Base wanted) {
  if (value.type.base != Base::integer || wanted == Base::integer) return value;
  return lazy(
      {Base::real, value.type.arrays}, value.sizes,
      [this, value](const Indices& indices) { return as_real(at(value, indices)); }, {&value, 1}, true);
}

Value Values::promoted(const Value& value, Type wanted) {
  if (wanted.parts == nullptr) return promoted(value, wanted.base == Base::real ? Base::real : Base::integer);
  auto next = wanted.parts->begin();
  return part_by_part(value, [&](const Value& own) { return promoted(own, *next++); });
}

void Values::require(Id condition, std::string words, Id first, Id second) {
  if (code.is(condition, 1)) return;
  Node check{.op = Op::require, .operands = {condition}, .text = text(std::move(words), site)};
  for (const Id shown : {first, second}) {
    if (shown != nothing) check.operands.push_back(shown);
  }
  effect(std::move(check));
}

void Values::require_same_size(Id one, Id other) {
  require(apply(Op::equal, {one, other}), "the sizes {0} and {1} do not match", one, other);
}

Id Values::checked_index(Id index, Id size) {
  require(apply(Op::both, {apply(Op::less, {integer(0), index}), apply(Op::less_equal, {index, size})}),
          "the index {0} is out of the range 1 to {1}", index, size);
  return apply(Op::subtract, {index, integer(1)});
}

Value Values::indexed(const Value& whole, const std::vector<Selector>& selectors) {
  if (!whole.parts.empty()) {
    const auto singles = std::ranges::count_if(
        selectors, [](const Selector& own) { return own.chosen && own.chosen->sizes.empty(); });
    return part_by_part(
        whole, [&](const Value& own) { return indexed(own, selectors); }, static_cast<int>(singles));
  }
  std::vector<Id> sizes;
  std::vector<bool> is_single;
  std::vector<std::function<Id(Id)>> axes;
  std::set<Id> reads;
  for (std::size_t axis = 0; axis < whole.sizes.size(); ++axis) {
    const Id size = whole.sizes[axis];
    const auto& [chosen, first, last] = axis < selectors.size() ? selectors[axis] : Selector();
    is_single.push_back(chosen && chosen->sizes.empty());
    if (is_single.back()) {
      axes.emplace_back([index = checked_index(at(*chosen), size)](Id /*none*/) { return index; });
    } else if (chosen) {
      sizes.push_back(chosen->sizes.front());
      reads.insert(chosen->reads.begin(), chosen->reads.end());
      axes.emplace_back([this, list = *chosen, size, own = site](Id index) {
        const Place outer = std::exchange(site, own);
        const Id found = checked_index(at(list, {index}), size);
        site = outer;
        return found;
      });
    } else {
      const Id from = first == nothing ? integer(0) : apply(Op::subtract, {first, integer(1)});
      const Id to = last == nothing ? size : last;
      const Id is_empty = apply(Op::less_equal, {to, from});
      if (first != nothing)
        require(apply(Op::either, {is_empty, apply(Op::less, {integer(0), first})}),
                "a range starts at {0}, which is under 1", first);
      if (last != nothing)
        require(apply(Op::either, {is_empty, apply(Op::less_equal, {to, size})}),
                "a range ends at {0}, past the size {1}", to, size);
      sizes.push_back(first == nothing && last == nothing
                          ? size
                          : apply(Op::select, {is_empty, integer(0), apply(Op::subtract, {to, from})}));
      axes.emplace_back([this, from](Id index) { return apply(Op::add, {index, from}); });
    }
  }
  Value view = viewed(whole, indexed_type(whole.type, is_single), std::move(sizes),
                      [axes, is_single](const Indices& own) {
                        Indices original;
                        for (std::size_t axis = 0, next = 0; axis < axes.size(); ++axis)
                          original.push_back(axes[axis](is_single[axis] ? nothing : own[next++]));
                        return original;
                      });
  view.reads.merge(reads);
  return view;
}

Value Values::part(const Value& whole, const Indices& leading) {
  if (!whole.parts.empty())
    return part_by_part(
        whole, [&](const Value& own) { return part(own, leading); }, static_cast<int>(leading.size()));
  const Type type = indexed_type(whole.type, std::vector(leading.size(), true));
  return viewed(whole, type, {whole.sizes.begin() + std::ssize(leading), whole.sizes.end()},
                [leading](Indices own) {
                  own.insert(own.begin(), leading.begin(), leading.end());
                  return own;
                });
}

void Values::write(std::string words) { effect({.op = Op::write, .text = text(std::move(words), site)}); }

void Values::write(const Value& value) {
  if (value.sizes.empty() && !value.parts.empty()) {
    for (const Value& own : value.parts) {
      write(&own == value.parts.data() ? "(" : ",");
      write(own);
    }
    return write(")");
  }
  if (value.sizes.empty()) {
    effect({.op = Op::write, .operands = {at(value)}});
    return;
  }
  write("[");
  loop(value.sizes.front(), [&](Id index) {
    branch(as_truth(index), [&] { write(","); });
    write(part(value, {index}));
  });
  write("]");
}

}  // namespace mc::detail::stan
