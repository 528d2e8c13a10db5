// Each addition of a long sum waits for the one before. Here they go to three sums by turns.
#include <map>

#include "frontends/stan/ir/rewriter.hpp"
#include "frontends/stan/passes/passes.hpp"

namespace mc::detail::stan {
namespace {

class Interleaver final : public Rewriter {
 public:
  explicit Interleaver(const Code& code) : Rewriter(code), uses_(code.nodes.size()) {
    code.visit(code.top, [&](Id /*id*/, const Node& node) {
      for (const Id operand : node.operands) ++uses_[operand];
    });
  }

 private:
  void block(const Block& nodes) override {
    constexpr std::size_t shortest = 12;
    const std::set<Id> own(nodes.begin(), nodes.end());
    const auto is_sum = [&](Id id) {
      return old[id].op == Op::add && old[id].is_varying && own.contains(id);
    };
    for (auto at = nodes.rbegin(); at != nodes.rend(); ++at) {
      if (!is_sum(*at) || ends_.contains(*at)) continue;
      Block chain{*at};
      for (Id next = old[*at].operands[0]; is_sum(next) && uses_[next] == 1; next = old[next].operands[0])
        chain.push_back(next);
      for (std::size_t k = 0; chain.size() >= shortest && k < chain.size(); ++k) ends_[chain[k]] = *at;
    }
    Rewriter::block(nodes);
  }

  Id rewrite(Id id, const Node& node) override {
    constexpr std::size_t ways = 3;
    if (!ends_.contains(id)) return copy(id, node);
    std::vector<Id>& sums = sums_[ends_.at(id)];
    if (sums.empty()) sums.push_back(operand(node, 0));
    sums.push_back(sums.size() < ways ? operand(node, 1)
                                      : out.apply(Op::add, {sums[sums.size() - ways], operand(node, 1)}));
    Id total = sums.back();
    for (std::size_t back = 2; id == ends_.at(id) && back <= ways; ++back)
      total = out.apply(Op::add, {sums[sums.size() - back], total});
    return total;
  }

  std::vector<int> uses_;
  std::map<Id, Id> ends_;  ///< the last addition of the sum that each is in
  std::map<Id, std::vector<Id>> sums_;
};

}  // namespace

Code with_sums_interleaved(const Code& code) { return Interleaver(code).run(); }

}  // namespace mc::detail::stan
