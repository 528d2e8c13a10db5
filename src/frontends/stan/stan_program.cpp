// Chooses among the JIT, the evaluator, C++ and CUDA, by the job and by what is installed.
#include "frontends/stan/stan_program.hpp"

#include <manychain/detail/storage.hpp>
#include <manychain/kernels/generated/target.hpp>
#include <manychain/stan.hpp>

#include "base/messages.hpp"
#include "base/words.hpp"
#include "data/inputs.hpp"
#include "data/text.hpp"
#include "device/tiled_model.hpp"
#include "frontends/compile/fingerprint.hpp"
#include "frontends/stan/cpu_kernels.hpp"
#include "frontends/stan/describe.hpp"
#include "frontends/stan/generate/modules.hpp"
#include "frontends/stan/generate/source.hpp"
#include "frontends/stan/gpu_forms.hpp"
#include "options/table.hpp"

namespace mc::detail {
namespace stan {
namespace {

/// A usual run makes about a million gradients. With so many steps in each, the evaluator loses as many
/// seconds as the compiler takes.
constexpr double least_steps_to_compile = 20'000;
/// Past so many nodes, the compiler's time grows about as their square.
constexpr double usual_nodes = 1000;
/// A thread's local memory on a GPU, and a small part of its stack on the CPU.
constexpr std::size_t most_stack_bytes = 256 << 10;

GeneratedData stored(const GeneratedSource& source, Storage& storage) {
  std::vector<int> integers;
  std::size_t count = 0;
  for (const Memory* array : source.data)
    count += array->kind == Kind::real ? aligned_size(array->capacity) : 0;
  const Numbers reals = storage.reserve(count);
  count = 0;
  for (const Memory* array : source.data) {
    const auto size = static_cast<std::size_t>(std::max(array->capacity, 1));
    if (array->kind == Kind::real) {
      storage.write(reals, std::exchange(count, count + aligned_size(array->capacity)),
                    std::span(array->contents->reals).first(size));
    } else {
      integers.insert(integers.end(), array->contents->integers.begin(),
                      array->contents->integers.begin() + static_cast<long>(size));
      integers.resize(integers.size() - size + aligned_size(array->capacity));
    }
  }
  return {reals, storage.add(integers)};
}

std::string hash_of_sources(const Tree& tree) {
  std::string text;
  for (const SourceFile& source : tree.sources) text += source.text + '\0';
  return hash_of(text);
}

class StanModel {
 public:
  StanModel(StanSource source, Data data, Options options)
      : given_(std::move(source)),
        tree_(checked_program(given_.file)),
        data_(std::move(data)),
        options_(std::move(options)) {
    inputs = {{"data", fingerprint_of(data_)}, {"model", hash_of_sources(*tree_)}};
  }

  Run::Texts inputs;
  std::optional<bool> followed;

  Description describe(Storage& storage) {
    if (!program_) {
      program_.emplace(std::move(tree_), data_, options_.seed.value_or(0));
      program_->reported = given_.reported;
      program_->omitted = given_.omitted;
      if (program_->dimension == 0)
        refuse("the program has no parameter to sample. Declare one in its parameters block.");
    }
    const bool is_on_gpu = !storage.is_on_host();
    std::optional<Compiled>& compiled = is_on_gpu ? for_gpu_ : for_cpu_;
    if (!compiled) compiled.emplace(program_.value(), is_on_gpu);
    Description description = stan::describe(program_.value(), *compiled, options_);
    const Routines& routines = compiled->routines;
    if (is_on_gpu && !forms_)
      gpu_source_.emplace(routines, forms_.emplace(plan_forms(*compiled, description)));
    has_jit_ = !is_on_gpu && jit::is_available() && jit::can_reach(routines);
    description.is_compiled = is_compiled_ = wants_compiler(!is_on_gpu);
    long workspace = 0;
    for (const Routine* routine : {&routines.value, &routines.gradient, &routines.report})
      workspace = std::max(workspace, routine->lanes_without_scalars);
    if (is_compiled_) {
      description.set_target(stored(generated(!is_on_gpu), storage), description.shape);
    } else if (has_jit_) {
      const auto held = [&] { return storage.hold(std::make_unique<jit::MachineCode>(routines)).get(); };
      description.set_target(LaneTarget{.in_single = held(), .in_double = held()}, description.shape);
    } else {
      const LaneTarget target{.of_value = &storage.hold(Loaded(routines.value)),
                              .of_gradient = &storage.hold(Loaded(routines.gradient)),
                              .of_report = &storage.hold(Loaded(routines.report))};
      workspace = std::max(
          {target.of_value->workspace(), target.of_gradient->workspace(), target.of_report->workspace()});
      description.set_target(target, description.shape);
    }
    if (is_on_gpu && forms_->of_a_chunk)
      workspace =
          std::max(workspace, description.shape.dimension + forms_->of_a_chunk->lanes_without_scalars);
    if (workspace > 1L << 29)
      refuse("the program needs {} numbers of memory for each chain, which is too many.", workspace);
    description.shape.workspace = static_cast<int>(workspace);
    if (is_on_gpu) description.split = forms_->split;
    if (is_on_gpu && forms_->chunks > 0)
      description.tiled =
          storage.hold(std::make_unique<TiledModel>(storage.device(), forms_->chunks, 0, description.shape))
              .get();
    // Under this, the longest trajectory takes a thread a quarter of a second with its steps in 16 pieces.
    may_pause_ = description.cost.operations + Cost::of_a_term * description.shape.dimension > 1000;
    description.model = {{"model", program_->tree->sources.front().name},
                         {"code", is_compiled_ ? "compiled"
                                  : has_jit_   ? "jit"
                                               : "evaluator"}};
    if (!data_.source().empty()) description.model.emplace_back("data", data_.source());
    description.keep_inputs = [this] { return kept(); };
    return description;
  }

  std::vector<Kernels> kernels(Backend backend, Move move, std::span<const Precision> precisions) const {
    if (!is_listed(move)) return {};
    if (!is_compiled_) return lane_kernels(move, precisions);
    if (backend != Backend::cuda)
      return compiled_cpu_kernels({source_.value().text, move, precisions, may_pause_, options_});
    return compiled_cuda_kernels({gpu_source_.value().text, move, precisions, may_pause_, options_,
                                  forms_.value().split.threads > 0, forms_.value().chunks > 0});
  }

 private:
  Inputs kept() const {
    Inputs own{.data = Kept::of(data_),
               .fingerprint = inputs[0].second,
               .file = std::filesystem::absolute(given_.file.name).string(),
               .hash = inputs[1].second,
               .seed = options_.seed.value_or(0)};
    own.is_whole = own.data.has_value();
    if (program_.value().tree->sources.size() == 1) own.text = given_.file.text;
    return own;
  }

  /// The CPU's is printed when it is first asked for, since most runs there need none.
  const GeneratedSource& generated(bool is_on_cpu) {
    if (is_on_cpu && !source_) source_.emplace(for_cpu_.value().routines);
    return (is_on_cpu ? source_ : gpu_source_).value();
  }

  bool wants_compiler(bool is_on_cpu) {
    const auto fits = [&] { return generated(is_on_cpu).stack_bytes <= most_stack_bytes; };
    if (!is_on_cpu || options_.compile == Compile::always) {
      if (!fits())
        refuse(
            "the program has local arrays of data alone that are too large to compile. Move them to "
            "transformed data, or use --backend cpu --compile never.");
      return true;
    }
    const double replicas = options_.tempering || gives_evidence(options_) ? 12 : 1;
    const double effort = std::max(static_cast<double>(options_.chains.value_or(1024)) / 1024, 1.0) *
                          std::max(static_cast<double>(options_.draws.value_or(100)) / 100, 1.0);
    const Code& gradient = for_cpu_.value().routines.gradient.code;
    const double size =
        std::max(static_cast<double>(gradient.accesses(gradient.top).nodes) / usual_nodes, 1.0);
    const bool repays = !has_jit_ && replicas * effort * for_cpu_.value().routines.gradient.steps >=
                                         least_steps_to_compile * size * size;
    return options_.compile == Compile::automatic && followed.value_or(repays) && has_cpu_compiler() &&
           fits();
  }

  StanSource given_;
  std::unique_ptr<Tree> tree_;
  Data data_;
  Options options_;
  std::optional<BoundProgram> program_;
  std::optional<Compiled> for_cpu_, for_gpu_;
  std::optional<GpuForms> forms_;
  std::optional<GeneratedSource> source_, gpu_source_;
  bool has_jit_ = false, is_compiled_ = false, may_pause_ = false;
};

}  // namespace
}  // namespace stan

bool is_stan_file(const std::filesystem::path& file) {
  return equal_ignoring_case(file.extension().string(), ".stan");
}

StanSource read_stan(const std::filesystem::path& file) { return {{file.string(), read_text(file).content}}; }

std::string hash_of_program(const StanSource& source) {
  return stan::hash_of_sources(*stan::parse(source.file));
}

Program stan_program(const StanSource& source, Data data, const Options& options) {
  const auto model = std::make_shared<stan::StanModel>(source, std::move(data), options);
  Program program;
  program.describe = [model](Storage& storage) { return model->describe(storage); };
  program.kernels = [model](Backend backend, Move move, std::span<const Precision> precisions) {
    return model->kernels(backend, move, precisions);
  };
  program.inputs = [model] { return model->inputs; };
  program.follow = [model](bool is_compiled) { model->followed = is_compiled; };
  // Stan's priors seldom have their constants: a half normal is a normal on a positive parameter. A ladder
  // needs none.
  program.allows_ordinates = false;
  // To look for NVRTC is to load it, which takes longer than a small run.
  if (options.backend == Backend::cuda || (options.backend == Backend::automatic && may_have_gpu()))
    program.without_cuda = stan::why_no_cuda_compiler();
  return program;
}

std::string stan_stage(const std::filesystem::path& file, const Data& data, StanStage stage) {
  std::unique_ptr<stan::Tree> tree = stan::read_program(file);
  if (stage == StanStage::tree) return text_of(*tree);
  const stan::BoundProgram program(std::move(tree), data, 0);
  const stan::Compiled compiled(program);
  return stage == StanStage::ir         ? compiled.lowered.text()
         : stage == StanStage::gradient ? compiled.routines.gradient.code.text()
                                        : stan::GeneratedSource(compiled.routines).text;
}

}  // namespace mc::detail

mc::Fit mc::sample_stan(const std::filesystem::path& program, const Data& data, const Options& options) {
  return detail::run(detail::stan_program(program, data, options), options);
}
