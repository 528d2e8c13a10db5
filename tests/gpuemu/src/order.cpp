// A warp always runs its lanes with the lowest program counter. Laying the code out in topological
// order, each loop in one piece with one latch at its end, makes diverged lanes meet again early.
#include <algorithm>

#include "machine.hpp"

namespace emu {
namespace {

struct BasicBlock {
  u32 begin = 0, end = 0;
  std::vector<int> next;
  int fall = -1;
};

class Layout {
 public:
  std::vector<BasicBlock> blocks;
  std::vector<int> order;

  void place(const std::vector<int>& region, int entry) {
    auto components = strongly_connected(region, entry);
    for (auto c = components.rbegin(); c != components.rend(); ++c) {
      const int head = c->back();
      if (c->size() == 1 && !std::count(blocks[head].next.begin(), blocks[head].next.end(), head)) {
        order.push_back(head);
        continue;
      }
      const int latch = int(blocks.size());
      for (int b : *c) std::replace(blocks[b].next.begin(), blocks[b].next.end(), head, latch);
      blocks.push_back({0, 0, {head}, 0});
      place(*c, head);
      order.push_back(latch);
    }
  }

 private:
  /// Tarjan's algorithm: components in reverse topological order, each with its head last.
  std::vector<std::vector<int>> strongly_connected(const std::vector<int>& region, int entry) {
    constexpr int unseen = -1, outside = 1 << 30;
    std::vector<int> index(blocks.size(), outside), low(blocks.size()), stack;
    for (int b : region) index[b] = unseen;
    std::vector<std::vector<int>> found;
    std::vector<std::pair<int, size_t>> path{{entry, 0}};
    for (int counter = 0; !path.empty();) {
      const auto [b, edge] = path.back();
      if (edge == 0) {
        index[b] = low[b] = counter++;
        stack.push_back(b);
      }
      if (edge < blocks[b].next.size()) {
        const int to = blocks[b].next[path.back().second++];
        if (index[to] == unseen)
          path.emplace_back(to, 0);
        else
          low[b] = std::min(low[b], index[to]);
        continue;
      }
      path.pop_back();
      if (!path.empty()) low[path.back().first] = std::min(low[path.back().first], low[b]);
      if (low[b] != index[b]) continue;
      auto& component = found.emplace_back();
      do {
        component.push_back(stack.back());
        index[stack.back()] = outside;
        stack.pop_back();
      } while (component.back() != b);
    }
    return found;
  }
};

bool ends_block(const Instruction& i) {
  return i.flow == Flow::Branch || i.flow == Flow::Switch || i.flow == Flow::Return || i.flow == Flow::Exit;
}

}  // namespace

void order_for_reconvergence(std::vector<Instruction>& code) {
  std::vector<int> block_at(code.size() + 1, -1), all;
  block_at[0] = 0;
  for (u32 pc = 0; pc < code.size(); ++pc) {
    if (ends_block(code[pc])) block_at[pc + 1] = 0;
    for (u32 target : code[pc].targets) block_at[target] = 0;
  }
  Layout layout;
  for (u32 pc = 0; pc < code.size(); ++pc) {
    if (block_at[pc] == 0) {
      all.push_back(block_at[pc] = int(layout.blocks.size()));
      layout.blocks.push_back({pc, pc, {}, -1});
    }
    layout.blocks.back().end = pc + 1;
  }
  for (BasicBlock& b : layout.blocks) {
    const Instruction& last = code[b.end - 1];
    for (u32 target : last.targets) b.next.push_back(block_at[target]);
    if (!ends_block(last) || last.guarded) {
      b.fall = int(b.next.size());
      b.next.push_back(block_at[b.end]);
    }
  }
  layout.place(all, 0);

  std::vector<Instruction> placed;
  std::vector<u32> start(layout.blocks.size());
  for (size_t k = 0; k < layout.order.size(); ++k) {
    const BasicBlock& b = layout.blocks[layout.order[k]];
    start[layout.order[k]] = placed.size();
    for (u32 pc = b.begin; pc < b.end; ++pc) placed.push_back(std::move(code[pc]));
    if (b.end > b.begin)
      std::copy_n(b.next.begin(), placed.back().targets.size(), placed.back().targets.begin());
    if (b.fall >= 0 && (k + 1 == layout.order.size() || layout.order[k + 1] != b.next[b.fall])) {
      placed.emplace_back().flow = Flow::Branch;  // has no text, so it is not counted
      placed.back().targets = {u32(b.next[b.fall])};
    }
  }
  for (Instruction& i : placed)
    for (u32& target : i.targets) target = start[target];
  code = std::move(placed);
}

}  // namespace emu
