// A matrix of data qualifies if it is only read at `row * width + constant`, as it is once the loop over a
// row is unrolled.
#include <algorithm>
#include <map>

#include "frontends/stan/ir/rewriter.hpp"
#include "frontends/stan/passes/passes.hpp"

namespace mc::detail::stan {
namespace {

struct InRow {
  Id row = nothing;
  int width = 0, column = 0;
};

/// Its width is 0 for any other index.
InRow in_row(const Code& code, Id index) {
  const auto constant_of = [&](const Node& node, Op op) {
    return node.op == op && code.is_constant(node.operands[1])
               ? static_cast<int>(code[node.operands[1]].number)
               : 0;
  };
  const int column = constant_of(code[index], Op::add);
  const Node& product = code[column > 0 ? code[index].operands[0] : index];
  const int width = product.is_varying ? 0 : constant_of(product, Op::multiply);
  return width > std::max(column, 0) ? InRow{product.operands[0], width, std::max(column, 0)} : InRow();
}

class RowAligner final : public Rewriter {
 public:
  explicit RowAligner(const Code& code) : Rewriter(code) {
    code.visit(code.top, [&](Id /*id*/, const Node& node) {
      for (const Id own : node.arrays) {
        const int width = node.op == Op::load ? in_row(code, node.operands[0]).width : 0;
        if (widths_.try_emplace(own, width).first->second != width) widths_[own] = 0;
      }
    });
    constexpr int narrowest = 7, most_copied = 1 << 22;
    std::erase_if(widths_, [&](const auto& entry) {
      const Memory& memory = code.arrays[entry.first];
      const int width = entry.second;
      return memory.role != Memory::data || memory.kind != Kind::real || memory.capacity > most_copied ||
             width < narrowest || aligned_size(width) == width || memory.capacity % width != 0;
    });
  }

 private:
  Memory memory_for(Id array) override {
    Memory memory = old.arrays[array];
    if (!widths_.contains(array)) return memory;
    const int width = widths_.at(array);
    const std::shared_ptr<Contents> given = std::exchange(memory.contents, std::make_shared<Contents>());
    memory.contents->reals.resize(std::size_t{1} * memory.capacity / width * aligned_size(width));
    for (int k = 0; k < memory.capacity; ++k)
      memory.contents->reals[k / width * aligned_size(width) + k % width] = given->reals[k];
    memory.capacity = static_cast<int>(memory.contents->reals.size());
    return memory;
  }

  Id rewrite(Id id, const Node& node) override {
    if (!widths_.contains(node.array())) return copy(id, node);
    const InRow place = in_row(old, node.operands[0]);
    const Id start = out.apply(Op::multiply, {values[place.row], out.integer(aligned_size(place.width))});
    return out.load(array(node.array()), out.apply(Op::add, {start, out.integer(place.column)}));
  }

  std::map<Id, int> widths_;
};

}  // namespace

Code with_rows_aligned(const Code& code) { return RowAligner(code).run(); }

}  // namespace mc::detail::stan
