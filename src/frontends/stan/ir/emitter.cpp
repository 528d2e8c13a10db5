// A loop or a branch joins its block only once it is complete. So what is added to an outer block comes
// before it.
#include "frontends/stan/ir/emitter.hpp"

#include <algorithm>
#include <bit>

#include "base/messages.hpp"

namespace mc::detail::stan {

Code Emitter::finish() {
  code.top = std::move(frames_.front().block);
  return std::move(code);
}

Id Emitter::add(Node node) {
  if (code.nodes.size() >= most_nodes)
    refuse("with its functions inlined, the program has over {} operations. Turn deep recursion into a loop.",
           most_nodes);
  const bool reads_data = node.op == Op::load && code.arrays[node.array()].role == Memory::data;
  const bool is_fixed = node.kind != Kind::real ||
                        ((node.is_pure() || reads_data) &&
                         std::ranges::all_of(node.operands, [&](Id id) { return homes_[id].is_fixed; }));
  homes_.push_back({depth(), frames_.back().serial, is_fixed});
  code.nodes.push_back(std::move(node));
  return static_cast<Id>(code.nodes.size()) - 1;
}

Id Emitter::place(Node node, int depth) {
  const Id id = add(std::move(node));
  homes_[id].depth = depth;
  homes_[id].serial = frames_[depth].serial;
  frames_[depth].block.push_back(id);
  return id;
}

int Emitter::deepest_operand(const Node& node) const {
  int deepest = 0;
  for (const Id operand : node.operands) deepest = std::max(deepest, homes_[operand].depth);
  return deepest;
}

Id Emitter::pure(Node node) {
  if (const Id simpler = folded(node); simpler != nothing) return simpler;
  const Key key{node.op, node.kind, node.which, std::bit_cast<std::uint64_t>(node.number), node.operands};
  if (const auto found = existing_.find(key); found != existing_.end() && is_visible(found->second))
    return found->second;
  int home = deepest_operand(node);
  if (node.op == Op::link && node.operands.size() > 1) {
    // Where it would not have run, its adjoint of 0 could meet a derivative that is not finite.
    int lowest = depth();
    while (lowest > home && frames_[lowest].is_sure_to_run) --lowest;
    home = lowest;
  } else if (!node.operands.empty()) {
    // Out of a branch it goes only to leave a loop.
    while (home < depth() && !frames_[home + 1].is_loop) ++home;
  }
  return existing_[key] = place(std::move(node), home);
}

Id Emitter::spread(Id id) {
  if (code[id].is_varying) return id;
  const Kind kind = code[id].kind == Kind::truth ? Kind::truth : Kind::real;
  const Id own = value_of(id);
  return pure({.op = Op::spread,
               .kind = kind,
               .operands = {code[own].op == Op::to_real ? code[own].operands.front() : own},
               .is_varying = true});
}

Id Emitter::as_truth(Id id) {
  if (code[id].kind == Kind::truth) return id;
  return apply(Op::negation, {apply(Op::equal, {id, constant(code[id].kind, 0)})});
}

Id Emitter::apply(Op op, std::vector<Id> operands, int which) {
  Node node{.op = op, .which = which};
  node.is_varying = std::ranges::any_of(operands, [&](Id id) { return code[id].is_varying; });
  for (Id& operand : operands) {
    if (op != Op::plus) operand = value_of(operand);
    if (node.is_varying) operand = spread(operand);
  }
  node.kind = node.is_comparison()   ? Kind::truth
              : op == Op::to_real    ? Kind::real
              : op == Op::to_integer ? Kind::integer
                                     : code[operands.back()].kind;
  node.is_varying = node.is_varying && op != Op::any;
  node.operands = std::move(operands);
  return pure(std::move(node));
}

Id Emitter::link(Id value, const Terms& terms) {
  Node node{.op = Op::link,
            .kind = Kind::real,
            .operands = {value_of(value)},
            .is_varying = code[value].is_varying};
  for (const auto& [operand, derivative] : terms) {
    const Node& own = code[operand];
    const bool may_be_active =
        own.op == Op::link ? own.operands.size() > 1 : own.op == Op::plus || !own.is_pure();
    const Id factor =
        code[derivative].op == Op::spread && code[code[derivative].operands.front()].kind == Kind::real
            ? code[derivative].operands.front()
            : value_of(derivative);
    if (!may_be_active || is_fixed(operand) || code.is(factor, 0)) continue;
    node.operands.insert(node.operands.end(), {operand, factor});
  }
  const std::vector<Id>& all = node.operands;
  if (code.is_constant(all.front()) || (all.size() == 1 && is_fixed(all.front()))) return all.front();
  if (all.size() == 3 && value_of(all[1]) == all[0] && code.is(all[2], 1)) return all[1];
  return pure(std::move(node));
}

Id Emitter::add_array(Memory array) {
  code.arrays.push_back(std::move(array));
  return static_cast<Id>(code.arrays.size()) - 1;
}

Id Emitter::declare(Memory array, std::optional<int> depth) {
  const Id id = add_array(std::move(array));
  place({.op = Op::declare, .arrays = {id}}, depth.value_or(this->depth()));
  // No load may rise above it.
  frames_[depth.value_or(this->depth())].written.insert(id);
  return id;
}

Id Emitter::variable(std::string name, Id value) {
  const Id array = declare({std::move(name), code[value].kind, Memory::local, 1, code[value].is_varying});
  store(array, value);
  return array;
}

bool Emitter::may_write(const Frame& frame, Id array) const {
  if (code.arrays[array].is_read_only()) return false;
  return frame.written.contains(array) ||
         (frame.is_loop && (frame.may_write == nullptr || frame.may_write->contains(array)));
}

Id Emitter::known_at(Id array, Id index) const {
  for (auto frame = frames_.rbegin(); frame != frames_.rend(); ++frame) {
    if (const auto own = frame->known.find(array); own != frame->known.end() && own->second.contains(index))
      return own->second.at(index);
    if (may_write(*frame, array)) break;
  }
  return nothing;
}

Id Emitter::load(Id array, Id index) {
  if (const Id known = known_at(array, index); known != nothing) return known;
  const Memory& memory = code.arrays[array];
  const bool is_inside =
      code.is_constant(index) && code[index].number >= 0 && code[index].number < memory.capacity;
  if (is_inside && memory.role == Memory::data && memory.kind == Kind::integer)
    return integer(memory.contents->integers[static_cast<std::size_t>(code[index].number)]);
  Node node{.op = Op::load,
            .kind = memory.kind,
            .operands = {index},
            .arrays = {array},
            .is_varying = memory.is_varying || code[index].is_varying};
  if (node.is_varying) node.kind = Kind::real;
  int home = depth();
  while (home > homes_[index].depth &&
         (frames_[home].is_sure_to_run || (is_inside && memory.is_read_only())) &&
         !may_write(frames_[home], array))
    --home;
  return frames_[home].known[array][index] = place(std::move(node), home);
}

void Emitter::forget(Id array) {
  frames_.back().known.erase(array);
  frames_.back().written.insert(array);
}

void Emitter::store(Id array, Id index, Id value) {
  if (code.arrays[array].is_varying) value = spread(value);
  if (known_at(array, index) == value) return;
  place({.op = Op::store, .operands = {index, value}, .arrays = {array}}, depth());
  std::map<Id, Id>& known = frames_.back().known[array];
  // The limit keeps a long literal from taking quadratic time.
  const bool keeps_others = code.is_constant(index) && known.size() < 64;
  std::erase_if(known, [&](const auto& entry) { return !keeps_others || !code.is_constant(entry.first); });
  known[index] = value;
  frames_.back().written.insert(array);
}

Id Emitter::effect(Node node) {
  if (node.op == Op::require && code.is(node.operands.front(), 1)) return nothing;
  if (node.op == Op::target) {
    const Id term = node.operands.front();
    if (code.is(code[term].op == Op::spread ? code[term].operands.front() : term, 0)) return nothing;
  }
  if (node.op == Op::fits && code.is_constant(node.operands.front()) &&
      code[node.operands.front()].number <= 1 << 28) {
    int& capacity = code.arrays[node.array()].capacity;
    capacity = std::max(capacity, static_cast<int>(code[node.operands.front()].number));
    return constant(Kind::truth, 1);
  }
  for (const Id array : node.arrays) {
    if (node.op == Op::dense) forget(array);
  }
  return place(std::move(node), depth());
}

Id Emitter::text(std::string words, const Place& place) {
  code.texts->push_back({std::move(words), place});
  return static_cast<Id>(code.texts->size()) - 1;
}

Block Emitter::inside(Frame frame, const Body& body) {
  constexpr int deepest = 1000;
  if (depth() >= deepest)
    refuse("with its functions inlined, the program has loops and branches over {} deep.", deepest);
  frames_.push_back(std::move(frame));
  if (body) body();
  Frame done = std::move(frames_.back());
  frames_.pop_back();
  for (const Id array : done.written) forget(array);
  return std::move(done.block);
}

void Emitter::branch(Id condition, const Body& yes, const Body& no) {
  if (code.is_constant(condition)) {
    if (const Body& chosen = code[condition].number != 0 ? yes : no) chosen();
    return;
  }
  Node node{.op = Op::branch, .operands = {condition}};
  node.body = inside({++serials_}, yes);
  node.other = inside({++serials_}, no);
  if (!node.body.empty() || !node.other.empty()) place(std::move(node), depth());
}

void Emitter::loop(Id count, const std::function<void(Id)>& body, Id flag, const std::set<Id>* written) {
  const bool is_fixed = count != nothing && code.is_constant(count);
  if (is_fixed && code[count].number <= 0) return;
  Node node{.op = Op::loop, .kind = Kind::integer};
  if (count != nothing) node.operands = {count};
  if (flag != nothing) node.arrays = {flag};
  Id id = nothing;
  Block block = inside({++serials_, true, is_fixed && flag == nothing, written},
                       [&] { body(id = add(std::move(node))); });
  if (block.empty() && flag == nothing) return;
  code.nodes[id].body = std::move(block);
  frames_.back().block.push_back(id);
}

void Emitter::region(Id input, Id gradient, const Body& body) {
  // What is known of the input would take its loads out of the region.
  forget(input);
  Node node{.op = Op::region, .arrays = {input, gradient}};
  node.body = inside({.serial = ++serials_, .written = {input, gradient}}, body);
  place(std::move(node), depth());
}

}  // namespace mc::detail::stan
