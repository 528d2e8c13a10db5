// Writes a routine for a block of threads. Every thread has the outermost variables, but only the first keeps
// them up to date, and hands on what a shared loop reads.
#include "frontends/stan/generate/printer.hpp"

namespace mc::detail::stan {
namespace {

class BlockPrinter final : public Printer {
 public:
  BlockPrinter(const Routine& routine, const SharedLoops& shared, GeneratedSource& out)
      : Printer(routine, out), shared_(shared) {}

 private:
  void outermost() override {
    line("const Lane* const position = memory.position;");
    line("Lane* const tape = memory.common;");
    line("const Array<Lane> workspace = memory.workspace;");
    line("const bool leads = own_share().index == 0;");
    line("Totals<Lane> totals(heat, own_share().count);");
    for (const Id id : code_.top) {
      const Node& node = code_[id];
      if (const auto found = shared_.loops.find(id); found != shared_.loops.end()) {
        share(id, found->second);
      } else if (node.op == Op::constant || node.op == Op::declare || node.op == Op::special) {
        statement(id, node);
      } else if (node.kind != Kind::none && !node.has_blocks()) {
        line("const {0} v{1} = leads ? {0}({2}) : {0}();", type_of(node.kind, node.is_varying), id,
             value(id));
      } else {
        line("if (leads) {{");
        nested({id});
        line("}}");
      }
    }
  }

  void share(Id id, const SharedLoop& loop) {
    // The copies hide the outer values, which are constants.
    std::string passed = "top";
    line("{{");
    for (const Id own : loop.values) {
      line("auto passed{0} = v{0};", own);
      passed += fmt::format(", passed{}", own);
    }
    for (const Id own : loop.read_scalars) passed += fmt::format(", a{}", own);
    line("broadcast({});", passed);
    for (const Id own : loop.values) line("const auto v{0} = passed{0};", own);
    for (const Id own : loop.summed_scalars) line("if (!leads) a{} = 0;", own);
    for (const Id own : loop.scratch) {
      if (routine_.is_scalar[own]) line("a{} = 0;", own);
    }
    line("MC_NO_UNROLL for (int k = {}; k < {}; ++k) workspace[k] = 0;", loop.first_cleared, loop.first_cell);
    line("int cell = {};", loop.first_cell);
    line("const long start = top;");
    line("MC_NO_UNROLL for (int v{0} = own_share().index; v{0} < {1}; v{0} += own_share().count) {{", id,
         name(code_[id].operands.front()));
    if (loop.turn_starts.contents) {
      line("  long top = start + {}[v{}];", data(loop.turn_starts), id);
    } else {
      line("  const Array<Lane> tape = workspace;");
      line("  long top = 0;");
    }
    loop_ = &loop;
    for (const auto& [store, addition] : loop.additions) stores_[addition.load] = store;
    nested(code_[id].body);
    loop_ = nullptr;
    line("}}");
    line("__syncthreads();");
    if (loop.turn_starts.contents) line("top += {};", loop.turn_starts.contents->integers.back());
    for (const Id own : loop.summed_scalars) line("a{0} = block_sum(a{0});", own);
    for (const auto& [own, table] : loop.gathers)
      line("add_up(Gather{{{}}}, memory.cells, [&](int k, Lane sum) {{ {}[k] += sum; }});", data(table),
           array(own));
    line("}}");
  }

  std::string lanes_of(Id array) const override {
    if (loop_ != nullptr && loop_->own_arrays.contains(array))
      return fmt::format("workspace.from({})", loop_->own_arrays.at(array));
    return fmt::format("(memory.common + {})", routine_.places[array]);
  }

  /// Empty for an addition that takes cells.
  std::string in_window(Id store) const {
    const Addition& addition = loop_->additions.at(store);
    return addition.window < 0 ? ""
                               : fmt::format("workspace[{} + ({})]", name(code_[store].operands.front()),
                                             addition.window - addition.lowest);
  }

  std::string value(Id id) override {
    // As in the trace.
    if (code_[id].op == Op::any && code_[id].which == 1) return "true";
    if (!stores_.contains(id)) return Printer::value(id);
    const std::string place = in_window(stores_.at(id));
    return place.empty() ? "0" : place;
  }

  void statement(Id id, const Node& node) override {
    if (loop_ == nullptr || !loop_->additions.contains(id)) return Printer::statement(id, node);
    const std::string place = in_window(id);
    line("{} = {};", place.empty() ? "workspace[cell++]" : place, name(node.operands[1]));
  }

  const SharedLoops& shared_;
  const SharedLoop* loop_ = nullptr;
  std::map<Id, Id> stores_;  ///< of the additions, by their loads
};

}  // namespace

void print_for_block(const Routine& routine, const SharedLoops& shared, GeneratedSource& out) {
  BlockPrinter(routine, shared, out).print();
}

}  // namespace mc::detail::stan
