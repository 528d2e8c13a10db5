// Unrolls a loop over rows, and jams the copies together node by node. In a product of a matrix and a vector,
// each coefficient is then loaded once for several rows, and its adjoint is added to once.
#include <algorithm>
#include <map>

#include "frontends/stan/ir/rewriter.hpp"
#include "frontends/stan/passes/passes.hpp"

namespace mc::detail::stan {
namespace {

/// What a loop's turns do, and what they have in common.
class Turns {
 public:
  Turns(const Code& code, Id loop) : code_(code), loop_(loop), accesses_(code.accesses({loop})), own_{loop} {
    find_sums();
    survey(code[loop].body, 1);
  }

  /// The load, sum and store of an addition stay together, in the place of the store.
  std::map<Id, Block> additions;

  /// How many should run together. Eight sums hide the latency of an inner loop's multiply-adds.
  int together() const {
    constexpr std::size_t most_nodes_of_a_turn = 600;
    constexpr double fewest_coefficients = 8;
    const double coefficients = looped_coefficients_ + static_cast<double>(coefficients_.size());
    if (!are_independent_ || coefficients < fewest_coefficients || accesses_.nodes > most_nodes_of_a_turn)
      return 1;
    return std::min(looped_coefficients_ > 0 && accesses_.nodes < 200 ? 8 : 4,
                    code_.fixed_count(code_[loop_]));
  }

 private:
  /// The length of a matrix's rows, if the index stays within the turn's own; otherwise 0.
  int row_length(Id index) const {
    if (index == loop_) return 1;
    const bool has_column = code_[index].op == Op::add;
    const Node& row = code_[has_column ? code_[index].operands[0] : index];
    if (row.op != Op::multiply || row.operands[0] != loop_ || !code_.is_constant(row.operands[1])) return 0;
    const Node& column = code_[has_column ? code_[index].operands[1] : index];
    const double last = !has_column                 ? 0
                        : column.op == Op::constant ? column.number
                        : column.op == Op::loop     ? code_.fixed_count(column) - 1
                                                    : -1;
    const double length = code_[row.operands[1]].number;
    return last >= 0 && last < length ? static_cast<int>(length) : 0;
  }

  /// Finds each outer array that the loop touches only as `array[index] += term`.
  void find_sums() {
    std::map<Id, int> uses;
    std::map<Id, std::vector<Id>> touches;
    code_.visit(code_[loop_].body, [&](Id id, const Node& node) {
      for (const Id operand : node.operands) ++uses[operand];
      if (!node.arrays.empty() && !accesses_.declared.contains(node.array()))
        touches[node.array()].push_back(id);
    });
    const Block& body = code_[loop_].body;
    for (const auto& [array, all] : touches) {
      if (all.size() != 2 || code_[all[0]].op != Op::load || code_[all[1]].op != Op::store) continue;
      const Id sum = code_[all[1]].operands[1];
      const bool adds = code_[sum].op == Op::plus && code_[sum].operands[0] == all[0] && uses[all[0]] == 1 &&
                        uses[sum] == 1;
      if (!adds || code_[all[0]].operands[0] != code_[all[1]].operands[0] ||
          std::ranges::count(body, all[0]) + std::ranges::count(body, all[1]) < 2)
        continue;
      additions[all[1]] = {all[0], sum, all[1]};
      additions[all[0]] = additions[sum] = {};
    }
  }

  void note_access(Id id, const Node& node) {
    const Id array = node.array();
    if (!accesses_.written.contains(array) || accesses_.declared.contains(array) || additions.contains(id))
      return;
    const int length = row_length(node.operands[0]);
    are_independent_ =
        are_independent_ && length > 0 && row_lengths_.try_emplace(array, length).first->second == length;
  }

  void survey(const Block& block, double repeats) {
    for (const Id id : block) {
      const Node& node = code_[id];
      const bool is_access = node.op == Op::load || node.op == Op::store;
      const bool is_counted = node.op == Op::loop && code_.fixed_count(node) > 0;
      if (!(node.is_pure() || is_access || is_counted || node.op == Op::declare || node.op == Op::target))
        are_independent_ = false;
      if (is_access) note_access(id, node);
      if ((node.op == Op::load && accesses_.written.contains(node.array())) ||
          std::ranges::any_of(node.operands, [&](Id operand) { return own_.contains(operand); })) {
        own_.insert(id);
      } else if (node.op == Op::load && node.is_varying && repeats > 1) {
        looped_coefficients_ += repeats;
      }
      for (const Id operand : node.op == Op::multiply && own_.contains(id) ? node.operands : Block()) {
        if (!own_.contains(operand) && code_[operand].is_varying && code_[operand].op != Op::spread)
          coefficients_.insert(operand);
      }
      if (is_counted) survey(node.body, repeats * code_.fixed_count(node));
    }
  }

  const Code& code_;
  Id loop_;
  Accesses accesses_;
  std::set<Id> own_;  ///< the values that differ from turn to turn
  std::set<Id> coefficients_;
  double looped_coefficients_ = 0;
  std::map<Id, int> row_lengths_;  ///< of the outer arrays that it writes
  bool are_independent_ = true;
};

class Jammer final : public Rewriter {
 public:
  using Rewriter::Rewriter;

 private:
  struct Copy {
    std::vector<Id> values, arrays;
  };

  template <class Action>
  void in_each(std::vector<Copy>& copies, const Action& action) {
    for (Copy& own : copies) {
      std::swap(values, own.values);
      std::swap(arrays, own.arrays);
      action();
      std::swap(values, own.values);
      std::swap(arrays, own.arrays);
    }
  }

  void jam(const Block& nodes, std::vector<Copy>& copies) {
    for (const Id id : nodes) {
      const Node& node = old[id];
      if (node.op != Op::loop) {
        const auto found = additions_.find(id);
        const Block together = found == additions_.end() ? Block{id} : found->second;
        in_each(copies, [&] {
          for (const Id own : together) values[own] = copy(own, old[own]);
        });
        continue;
      }
      std::set<Id> written;
      in_each(copies, [&] { written.merge(written_in(node.body)); });
      const auto body = [&](Id index) {
        for (Copy& own : copies) own.values[id] = index;
        jam(node.body, copies);
      };
      out.loop(out.integer(old.fixed_count(node)), body, nothing, &written);
    }
  }

  /// Takes `groups` times so many turns together, from the turn `first` on.
  void jam_turns(Id id, int first, int groups, int together) {
    const std::set<Id> written = written_in(old[id].body);
    const auto body = [&](Id index) {
      std::vector<Copy> copies(together, {values, arrays});
      const Id row = out.apply(Op::multiply, {index, out.integer(together)});
      for (int k = 0; k < together; ++k)
        copies[k].values[id] = out.apply(Op::add, {row, out.integer(first + k)});
      jam(old[id].body, copies);
    };
    out.loop(out.integer(groups), body, nothing, &written);
  }

  Id rewrite(Id id, const Node& node) override {
    const int count = node.op == Op::loop ? old.fixed_count(node) : 0;
    if (count < 2) return copy(id, node);
    Turns turns(old, id);
    const int together = turns.together();
    if (together == 1) return copy(id, node);
    additions_ = std::move(turns.additions);
    // The copies must share the outer arrays, which are otherwise added when first asked for.
    const Accesses accesses = old.accesses(node.body);
    for (const Id own : accesses.read) {
      if (!accesses.declared.contains(own)) array(own);
    }
    jam_turns(id, 0, count / together, together);
    jam_turns(id, count - count % together, count % together, 1);
    return nothing;
  }

  std::map<Id, Block> additions_;
};

}  // namespace

Code with_rows_jammed(const Code& code) { return Jammer(code).run(); }

}  // namespace mc::detail::stan
