// The order of the passes.
#include "frontends/stan/pipeline.hpp"

#include "base/messages.hpp"
#include "frontends/stan/evaluator/runner.hpp"

namespace mc::detail::stan {
namespace {

class Pipeline {
 public:
  explicit Pipeline(int dimension) : point_(trial_point(dimension)) {}

  /// Returns what it prints. A fault that every evaluation would meet is thrown here, with the program's own
  /// words.
  std::vector<std::string> try_once(const Code& checked) {
    Runner runner(checked);
    rejection_ = runner.run(point_);
    return runner.printed;
  }

  Code prepared(Code code) const {
    distribute_sums(code);
    const auto dry_run = [&](const Code& filling) {
      Runner runner(without_links(filling));
      if (const auto stopped = runner.run(point_)) {
        const Text& cause = stopped->words.empty() && rejection_ ? *rejection_ : *stopped;
        fail_at(cause.place, "{}.", cause.words.empty() ? "this rejects every point" : cause.words);
      }
      return runner.arrays();
    };
    code = simplified(specialised(simplified(predicated(code), false), dry_run), true);
    fuse_loops(code);
    code = simplified(std::move(code), true);
    // Fusing and unrolling bring more sums to light.
    distribute_sums(code);
    return with_regions_expanded(with_rows_aligned(code));
  }

  Routine finished(const Code& code, int chunks = 1) const {
    Routine routine{with_sums_interleaved(simplified(code, true))};
    bool has_open_loop = false;
    routine.code.visit(routine.code.top, [&](Id /*id*/, const Node& node) {
      has_open_loop = has_open_loop ||
                      (node.op == Op::loop && !node.arrays.empty() && routine.code.leaves_on_tape(node.body));
    });
    Runner runner(routine.code);
    for (runner.chunk = chunks - 1; runner.chunk >= 0; --runner.chunk) runner.run(point_);
    // The chains check no index.
    if (runner.has_strayed)
      refuse("manychain has translated this program wrongly: an array is too short. Please report it.");
    constexpr long least_open_tape = 1 << 14;
    routine.may_overflow = has_open_loop;
    routine.tape = has_open_loop ? 8 * runner.tape_peak + least_open_tape : runner.tape_peak;
    routine.steps = static_cast<double>(runner.steps);
    routine.place_arrays();
    return routine;
  }

 private:
  std::vector<double> point_;
  std::optional<Text> rejection_;
};

}  // namespace

Routine Compiled::gradient_in_chunks(int chunks) const {
  return Pipeline(dimension).finished(differentiated(simplified(in_chunks(density, chunks), false)), chunks);
}

Compiled::Compiled(const BoundProgram& program, bool is_for_gpu) : dimension(program.dimension) {
  SortedTerms sorted = sort_terms(lower_density(*program.tree, program.globals, program.omitted));
  doubt = sorted.doubt;
  lowered = simplified(std::move(sorted.code), false);
  checked = for_runner(lowered);
  Pipeline pipeline(program.dimension);
  printed = pipeline.try_once(checked);
  density = pipeline.prepared(lowered);
  if (!is_for_gpu) density = with_rows_jammed(density);
  routines.value = pipeline.finished(without_links(density));
  routines.gradient = pipeline.finished(differentiated(density));
  routines.report = pipeline.finished(without_links(
      pipeline.prepared(simplified(lower_report(*program.tree, program.globals, program.reported), false))));
}

}  // namespace mc::detail::stan
