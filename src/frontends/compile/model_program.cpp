// Compiles in two stages: the model's description first, and then its kernels.
#include "frontends/compile/model_program.hpp"

#include <algorithm>
#include <array>
#include <memory>
#include <utility>

#include <manychain/detail/storage.hpp>

#include "base/messages.hpp"
#include "base/workers.hpp"
#include "data/inputs.hpp"
#include "device/device.hpp"
#include "frontends/compile/cache_folder.hpp"
#include "frontends/compile/compile_error.hpp"
#include "frontends/compile/fingerprint.hpp"
#include "frontends/compile/model_units.hpp"
#include "frontends/compile/modules.hpp"
#include "frontends/compile/toolchain.hpp"

namespace mc::detail {
namespace {

class CompiledModel {
 public:
  CompiledModel(ModelSource model, Data data, Options options)
      : model_(std::move(model)), data_(std::move(data)), options_(std::move(options)) {}

  Description describe(Storage& storage) {
    Module module = load({{describe_source(model_), quick_toolchain()}}, likely_kernels(storage)).front();
    Description description;
    reinterpret_cast<DescribeEntry>(module.entry)(data_, options_.starts, storage, description);
    described_from_ = std::move(module.manifest);
    // Under this, the longest trajectory takes a thread a quarter of a second with its steps in 16 pieces.
    constexpr double least_to_pause = 1000;
    extras_ = {
        description.split.threads > 0, description.tiled != nullptr,
        !description.cost.is_known ||
            description.cost.operations + Cost::of_a_term * description.shape.dimension > least_to_pause};
    description.keep_inputs = [keep_data = description.keep_inputs, model = model_,
                               hash = hash_of_model(model_)] {
      Inputs kept = keep_data();
      kept.file = model.absolute_file().string();
      kept.type = model.type;
      kept.hash = hash;
      return kept;
    };
    description.model.emplace_back("model", model_.file.string());
    if (!data_.source().empty()) description.model.emplace_back("data", data_.source());
    return description;
  }

  std::vector<Kernels> kernels(Backend backend, Move move, std::span<const Precision> precisions) {
    const std::vector<Module> modules = load(kernel_units(backend, move, precisions));
    // Kernels from a newer model would misread the older one's description.
    if (const auto edited = described_from_.changed_input())
      refuse("'{}' changed while the model was being compiled; run again", edited->string());
    std::vector<Kernels> result;
    for (const Module& module : modules) {
      std::vector<Kernels> own;
      reinterpret_cast<KernelsEntry>(module.entry)(own);
      result.insert(result.end(), own.begin(), own.end());
    }
    return result;
  }

  Run::Texts inputs() const { return {{"data", fingerprint_of(data_)}, {"model", hash_of_model(model_)}}; }

  std::vector<Module> load(const std::vector<Unit>& units, const std::vector<Unit>& likely = {}) {
    try {
      return loader_.load(units, likely);
    } catch (const CompilerFailed& failure) {
      throw_compile_error(failure.what(), failure.log, model_);
    }
  }

 private:
  std::vector<Unit> kernel_units(Backend backend, Move move, std::span<const Precision> precisions) const {
    const Toolchain toolchain =
        backend == Backend::cuda ? cuda_toolchain(cuda_architecture(options_.devices)) : cpu_toolchain();
    // Most of a density's time goes to the headers, so without a core for each precision they share a unit.
    const std::size_t together =
        backend == Backend::cpu && is_listed(move) && usable_cores() <= 2 ? precisions.size() : 1;
    std::vector<Unit> units;
    for (; !precisions.empty(); precisions = precisions.subspan(together))
      units.push_back(
          {kernels_source(model_, backend, move, precisions.first(together), extras_), toolchain});
    return units;
  }

  /// A density for the CPU does not depend on the description, so it can be compiled beside that. A wrong
  /// guess only takes some of the cores meanwhile.
  std::vector<Unit> likely_kernels(const Storage& storage) const {
    const std::string text = file_bytes(model_.file).value_or("");
    const bool moves_itself =
        std::ranges::any_of(std::array{" sampler(", " propose(", " update("},
                            [&](const char* member) { return text.find(member) != std::string::npos; });
    const Move move = options_.move == Move::automatic && !moves_itself ? Move::hmc : options_.move;
    if (!storage.is_on_host() || !is_listed(move)) return {};
    const std::array precisions{Precision::float64, Precision::float32};
    return kernel_units(Backend::cpu, move,
                        std::span(precisions).first(options_.precision == Precision::float64 ? 1 : 2));
  }

  ModelSource model_;
  Data data_;
  Options options_;
  ModuleLoader loader_{cache_folder(), options_.progress};
  Manifest described_from_;
  KernelExtras extras_;
};

}  // namespace

std::string hash_of_model(const ModelSource& model) {
  // An editor or git may have changed only the ends of the lines.
  std::string text = file_bytes(model.file).value_or("");
  std::erase(text, '\r');
  return hash_of(text + model.type);
}

void check_source(const ModelSource& model, const Options& options) {
  CompiledModel(model, {}, options).load({{describe_source(model), quick_toolchain()}});
}

Program model_program(const ModelSource& model, Data data, const Options& options) {
  const auto compiled = std::make_shared<CompiledModel>(model, std::move(data), options);
  Program program;
  program.describe = [compiled](Storage& storage) { return compiled->describe(storage); };
  program.kernels = [compiled](Backend backend, Move move, std::span<const Precision> precisions) {
    return compiled->kernels(backend, move, precisions);
  };
  program.inputs = [compiled] { return compiled->inputs(); };
  program.without_cuda = why_no_cuda_toolchain();
  return program;
}

}  // namespace mc::detail
