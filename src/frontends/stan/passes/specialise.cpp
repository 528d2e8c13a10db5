// A table has an entry for each turn of the loops around its value, so those must have fixed counts.
#include <algorithm>
#include <limits>
#include <map>

#include "frontends/stan/ir/rewriter.hpp"
#include "frontends/stan/passes/passes.hpp"

namespace mc::detail::stan {
namespace {

constexpr int unset = std::numeric_limits<int>::min();

struct Table {
  std::vector<Id> loops;
  Memory memory;
  bool is_costly;  ///< a cheap condition has one only to find whether it is always the same
};

class TablePlan {
 public:
  explicit TablePlan(const Code& code) : code_(code), facts_(code.nodes.size()) { survey(code.top, {}, 1); }

  std::map<Id, Table> tables;

 private:
  static constexpr double most_entries = 1 << 24, most_in_all = 1 << 26;

  struct Facts {
    bool is_static = false;  ///< it follows from the data and the loops' indices
    bool is_costly = false;
    std::shared_ptr<const std::vector<Id>> loops;  ///< null where there can be no table
    double entries = 0;
  };

  void want(Id id) {
    const Node& node = code_[id];
    const Facts& facts = facts_[id];
    if (!facts.is_static || !facts.loops || node.op == Op::special || node.op == Op::constant ||
        tables.contains(id))
      return;
    if ((!facts.is_costly && node.kind != Kind::truth) || entries_ + facts.entries > most_in_all) return;
    entries_ += facts.entries;
    const auto size = static_cast<int>(facts.entries);
    auto contents = std::make_shared<Contents>();
    node.kind == Kind::real ? contents->reals.resize(size) : contents->integers.resize(size, unset);
    tables[id] = {*facts.loops,
                  {"table", node.kind == Kind::real ? Kind::real : Kind::integer, Memory::global, size, false,
                   contents},
                  facts.is_costly};
  }

  void survey(const Block& block, const std::vector<Id>& loops, double entries) {
    const auto shared = entries <= most_entries ? std::make_shared<const std::vector<Id>>(loops) : nullptr;
    for (const Id id : block) {
      const Node& node = code_[id];
      Facts& facts = facts_[id] = {.loops = shared, .entries = entries};
      const bool is_value =
          (node.is_pure() && node.op != Op::any) || node.op == Op::load || node.op == Op::clamped;
      facts.is_static = is_value && !node.is_varying &&
                        std::ranges::all_of(node.operands, [&](Id own) { return facts_[own].is_static; });
      const bool is_real_work =
          std::ranges::any_of(node.operands, [&](Id own) { return code_[own].kind == Kind::real; }) &&
          node.op != Op::link;
      facts.is_costly = is_real_work || node.op == Op::quotient || node.op == Op::remainder ||
                        (node.op == Op::load && code_.arrays[node.array()].role == Memory::local) ||
                        std::ranges::any_of(node.operands, [&](Id own) { return facts_[own].is_costly; });
      const bool is_dropped = node.op == Op::require || node.op == Op::fits ||
                              (node.op == Op::store && !code_.arrays[node.array()].is_varying);
      if (!is_dropped && !(facts.is_static && facts.loops)) {
        for (const Id operand : node.operands) want(operand);
      }
      std::vector<Id> inner = loops;
      double count = 1;
      if (node.op == Op::loop) {
        facts = {.is_static = true, .loops = nullptr};
        inner.push_back(id);
        count = code_.fixed_count(node) < 0 ? 2 * most_entries : code_.fixed_count(node);
      }
      if (node.has_blocks()) survey(node.body, inner, entries * count);
      if (node.has_blocks()) survey(node.other, inner, entries);
    }
  }

  const Code& code_;
  std::vector<Facts> facts_;
  double entries_ = 0;
};

class TableUser : public Rewriter {
 public:
  TableUser(const Code& code, const std::map<Id, Table>& all) : Rewriter(code), tables(all) {}

 protected:
  Id entry_of(const Table& table) {
    Id entry = out.integer(0);
    for (const Id loop : table.loops)
      entry = out.apply(
          Op::add, {out.apply(Op::multiply, {entry, out.integer(old.fixed_count(old[loop]))}), values[loop]});
    return entry;
  }

  const std::map<Id, Table>& tables;
};

class Filler final : public TableUser {
 public:
  using TableUser::TableUser;

 private:
  Id rewrite(Id id, const Node& node) override {
    const Id value = copy(id, node);
    if (const auto found = tables.find(id); found != tables.end())
      out.store(out.add_array(found->second.memory), entry_of(found->second), out.as_integer(value));
    return value;
  }
};

class Specialiser final : public TableUser {
 public:
  Specialiser(const Code& code, const std::map<Id, Table>& all, std::vector<int> capacities)
      : TableUser(code, all), capacities_(std::move(capacities)) {}

 private:
  Memory memory_for(Id array) override {
    Memory memory = old.arrays[array];
    memory.capacity = std::max(memory.capacity, capacities_[array]);
    return memory;
  }

  Id from_table(Id id, const Node& node, const Table& table) {
    std::vector<int>& integers = table.memory.contents->integers;
    const auto first = std::ranges::find_if(integers, [](int value) { return value != unset; });
    const int usual = first == integers.end() ? 0 : *first;
    std::ranges::replace(integers, unset, usual);
    if (node.kind != Kind::real && std::ranges::count(integers, usual) == std::ssize(integers))
      return out.constant(node.kind, usual);
    if (!table.is_costly) return copy(id, node);
    Memory memory = table.memory;
    memory.role = Memory::data;
    const Id value = out.load(out.add_array(memory), entry_of(table));
    return node.kind == Kind::truth ? out.as_truth(value) : value;
  }

  Id rewrite(Id id, const Node& node) override {
    if (const auto found = tables.find(id); found != tables.end()) return from_table(id, node, found->second);
    if (node.op == Op::require || node.op == Op::reject) return nothing;
    if (node.op != Op::fits && node.op != Op::clamped) return copy(id, node);
    const Id value = operand(node, 0);
    const Id capacity = out.integer(out.code.arrays[array(node.array())].capacity);
    if (node.op == Op::fits) return out.apply(Op::less_equal, {value, out.as_real(capacity)});
    const Id is_inside = out.apply(Op::both, {out.apply(Op::less_equal, {out.integer(0), value}),
                                              out.apply(Op::less, {value, capacity})});
    return out.apply(Op::select, {is_inside, value, out.integer(0)});
  }

  std::vector<int> capacities_;
};

}  // namespace

Code specialised(const Code& code, const DryRun& dry_run) {
  const TablePlan plan(code);
  Code marked = code;
  for (std::size_t array = 0; array < marked.arrays.size(); ++array)
    marked.arrays[array].origin = static_cast<Id>(array);
  std::vector<int> capacities(code.arrays.size());
  for (const Memory& found : dry_run(with_regions_expanded(Filler(marked, plan.tables).run()))) {
    if (found.origin != nothing)
      capacities[found.origin] = std::max(capacities[found.origin], found.capacity);
  }
  return Specialiser(code, plan.tables, capacities).run();
}

}  // namespace mc::detail::stan
