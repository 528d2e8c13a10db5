// The tests on the code, and those on the trace.
#include "frontends/stan/forms/independence.hpp"

#include <algorithm>

namespace mc::detail::stan {

Independence::Independence(const Routine& routine, Id loop)
    : routine_(routine), code_(routine.code), accesses_(code_.accesses({loop})) {
  code_.visit({loop}, [&](Id id, const Node& node) {
    inside_.insert(id);
    for (const Id operand : node.operands) ++uses_[operand];
  });
  watched.insert(loop);
  if (!survey(code_[loop].body, true)) watched.clear();
  for (const Id load : unpaired_loads_) written_[code_[load].array()].is_sum = false;
  for (auto& [array, written] : written_) {
    if (!written.is_traceable && !(routine.is_scalar[array] && written.is_sum)) watched.clear();
    written.elements.resize(code_.arrays[array].capacity);
  }
  survey_outside();
}

bool Independence::survey(const Block& block, bool is_traced) {
  return std::ranges::all_of(block, [&](Id id) {
    const Node& node = code_[id];
    // A loop on a parameter takes other turns than the trace saw.
    const bool is_same_always = is_traced && (node.op != Op::loop || node.arrays.empty());
    return admits(id, node, block, is_traced) && survey(node.body, is_same_always) &&
           survey(node.other, is_same_always);
  });
}

bool Independence::admits(Id id, const Node& node, const Block& block, bool is_traced) {
  for (const Id operand : node.operands) {
    if (inside_.contains(operand) || code_.is_constant(operand)) continue;
    // The printer reads a datum again, for the chains' precision.
    if (code_[operand].op == Op::special || (node.op == Op::spread && code_[operand].op == Op::load))
      return false;
    shared_.values.insert(operand);
  }
  if (node.op == Op::push || node.op == Op::pop) watched.insert(id);
  for (const Id array : node.arrays) {
    const Memory& memory = code_.arrays[array];
    const bool is_scalar = routine_.is_scalar[array];
    if (accesses_.declared.contains(array)) {
      if (memory.is_varying && !is_scalar) shared_.own_arrays[array] = 0;
    } else if (node.op != Op::load && node.op != Op::store) {
      return false;
    } else if (!accesses_.written.contains(array)) {
      if (is_scalar) shared_.read_scalars.insert(array);
      if (!is_scalar && memory.role == Memory::local && !memory.is_varying) return false;
    } else {
      if (!memory.is_varying) return false;
      Written& written = written_[array];
      written.is_traceable = written.is_traceable && is_traced && !code_[node.operands.front()].is_varying;
      if (written.is_traceable) watched.insert(id);
      if (node.op == Op::load) {
        unpaired_loads_.insert(id);
      } else if (const Id load = load_under(id, block); unpaired_loads_.erase(load) == 1) {
        shared_.additions[id].load = load;
      } else {
        written.is_sum = false;
      }
    }
  }
  return true;
}

Id Independence::load_under(Id store, const Block& block) const {
  const Node& node = code_[store];
  const auto is_same_array = [&](Id id) { return code_[id].array() == node.array(); };
  for (std::vector<Id> waiting{node.operands[1]}; !waiting.empty();) {
    const Id id = waiting.back();
    waiting.pop_back();
    const Node& own = code_[id];
    if (!inside_.contains(id) || uses_.at(id) != 1) continue;
    if (own.op == Op::add) waiting.push_back(own.operands[1]);
    if (own.op == Op::add || own.op == Op::subtract) waiting.push_back(own.operands[0]);
    if (own.op != Op::load || !is_same_array(id) || own.operands[0] != node.operands[0]) continue;
    // Whatever came to its place in between would be lost.
    const auto may_meet = [&](Id between) {
      const bool is_elsewhere =
          code_[between].op == Op::store && code_.is_constant(code_[between].operands[0]) &&
          code_.is_constant(node.operands[0]) && code_[between].operands[0] != node.operands[0];
      return !is_elsewhere && code_.accesses({between}).written.contains(node.array());
    };
    const auto first = std::ranges::find(block, id);
    return first == block.end() || std::any_of(first, std::ranges::find(block, store), may_meet) ? nothing
                                                                                                 : id;
  }
  return nothing;
}

bool Independence::stores_zero(const Node& node) const {
  if (node.op != Op::store) return false;
  const Node& value = code_[node.operands[1]];
  return value.op == Op::spread && code_.is(value.operands.front(), 0);
}

void Independence::survey_outside() {
  code_.visit(code_.top, [&](Id id, const Node& node) {
    for (const Id array : node.arrays) {
      const auto found = written_.find(array);
      if (found == written_.end() || inside_.contains(id) || node.op == Op::declare) continue;
      found->second.is_read_outside = found->second.is_read_outside || node.op != Op::store;
      found->second.is_zero_before = found->second.is_zero_before && stores_zero(node);
    }
  });
}

void Independence::end_turn() {
  if (!starts_.empty()) {
    const int start = starts_.back();
    stays_in_turn_ =
        stays_in_turn_ && lowest_top_ == std::min(start, top_) && highest_top_ == std::max(start, top_);
    grows_ = grows_ || top_ > start;
    shrinks_ = shrinks_ || top_ < start;
    dips_ = dips_ || lowest_top_ < start;
    shared_.own_tape = std::max(shared_.own_tape, highest_top_ - start);
  }
  starts_.push_back(lowest_top_ = highest_top_ = top_);
  for (auto& [array, written] : written_)
    written.is_zero_between = written.is_zero_between && written.nonzero == 0;
}

void Independence::observe(const Event& event) {
  const Node& node = code_[event.node];
  if (node.op == Op::loop) {
    if (event.turn == 0) shared_.steps -= event.steps;
    if (event.turn == code_.fixed_count(node)) shared_.steps += event.steps;
    return end_turn();
  }
  if (node.op == Op::push || node.op == Op::pop) {
    top_ += node.op == Op::push ? 1 : -1;
    lowest_top_ = std::min(lowest_top_, top_);
    highest_top_ = std::max(highest_top_, top_);
    return;
  }
  Written& written = written_.at(node.array());
  Element& element = written.elements.at(event.index);
  element.is_contended = element.is_contended || (element.turn >= 0 && element.turn != event.turn);
  element.turn = event.turn;
  if (node.op == Op::store) {
    element.stored_in = event.turn;
    written.nonzero += (element.is_zero ? 1 : 0) - (stores_zero(node) ? 1 : 0);
    element.is_zero = stores_zero(node);
  }
  written.is_set_before_use = written.is_set_before_use && element.stored_in == event.turn;
  written.is_disjoint = written.is_disjoint && !(element.is_contended && element.stored_in >= 0);
  if (const auto found = shared_.additions.find(event.node); found != shared_.additions.end()) {
    Addition& addition = found->second;
    addition.lowest = addition.times++ == 0 ? event.index : std::min(addition.lowest, event.index);
    addition.highest = std::max(addition.highest, event.index);
  }
}

std::optional<SharedLoop> Independence::verdict() {
  if (grows_ || shrinks_ ? !stays_in_turn_ || (grows_ && shrinks_) : dips_) return std::nullopt;
  if (grows_ || shrinks_) {
    shared_.own_tape = 0;
    shared_.turn_starts = table_of(std::move(starts_));
  }
  for (const auto& [array, written] : written_) {
    const bool is_scalar = routine_.is_scalar[array];
    if (is_scalar && written.is_sum) shared_.summed_scalars.insert(array);
    if (is_scalar || written.is_disjoint || !written.is_sum)
      std::erase_if(shared_.additions,
                    [&, own = array](const auto& entry) { return code_[entry.first].array() == own; });
    if ((written.is_disjoint && !is_scalar) || written.is_sum) continue;
    const bool carries_nothing =
        written.is_set_before_use || (written.is_zero_before && written.is_zero_between);
    if (!carries_nothing || written.is_read_outside || code_.arrays[array].role != Memory::local)
      return std::nullopt;
    shared_.scratch.insert(array);
    if (!is_scalar) shared_.own_arrays[array] = 0;
  }
  return std::move(shared_);
}

}  // namespace mc::detail::stan
