// A folder of release 0.1.0 has only the formula or the path of the model's file, and no data.
#include "analysis/subject.hpp"

#include <set>

#include <manychain/detail/storage.hpp>

#include "base/workers.hpp"
#include "device/device.hpp"
#include "frontends/compile/model_program.hpp"
#include "frontends/formula/keep.hpp"
#include "frontends/formula/names.hpp"
#include "options/table.hpp"

namespace mc {
namespace detail {
namespace {

[[noreturn]] void refuse_other_data(const Fit& fit, std::string_view sign) {
  refuse("that is not the data of this run, which was fitted to {}: {}. Give that file as it was.",
         in_quotes(model_text(fit.run(), "data")), sign);
}

Fit with_inputs(const Fit& fit, Inputs inputs, const std::string& fingerprint) {
  if (!inputs.fingerprint.empty() && inputs.fingerprint != fingerprint)
    refuse_other_data(fit, "its values differ");
  return {fit.run(),          fit.summary(), fit.draws(),
          fit.device_draws(), fit.trace(),   std::make_shared<const Inputs>(std::move(inputs))};
}

std::string_view array_of(std::string_view variable) { return variable.substr(0, variable.find('[')); }

}  // namespace

const Inputs& inputs_of(const Fit& fit, bool needs_all_rows, std::vector<std::string>& notices) {
  const Inputs* const inputs = fit.inputs().get();
  if (inputs == nullptr || (needs_all_rows && !inputs->is_whole)) {
    refuse("this run has not kept its data, {}. Name {} with --fitted-data, or give it to mc::with_data.",
           inputs == nullptr ? "since its folder has no inputs.cbor" : "which was large, or on a GPU",
           model_text(fit.run(), "data").empty() ? "that data" : in_quotes(model_text(fit.run(), "data")));
  }
  if (inputs->fingerprint.empty())
    notices.emplace_back(
        "The run has no fingerprint of its data, so only the sizes and names of what you gave were checked.");
  return *inputs;
}

Data fitted_data(const Fit& fit, std::vector<std::string>& notices) {
  if (fit.inputs() == nullptr && model_text(fit.run(), "data").empty()) return {};
  return inputs_of(fit, true, notices).data.value().data();
}

ModelFile::ModelFile(const Fit& fit, const std::optional<std::filesystem::path>& given, bool must_match,
                     std::vector<std::string>& notices) {
  const Inputs none;
  const Inputs& kept = fit.inputs() != nullptr ? *fit.inputs() : none;
  const std::filesystem::path file =
      given.value_or(kept.file.empty() ? model_text(fit.run(), "model") : kept.file);
  const bool has_text = !given && !kept.text.empty();
  if (file.empty())
    refuse(
        "this run's model was linked into a program. There, name its type, as in mc::loo<Model>(fit); or "
        "name its header with --model-file.");
  if (std::error_code error; !has_text && !std::filesystem::exists(file, error))
    refuse("the model's file '{}' is not there. Name it with --model-file.", file.string());
  std::string hash;
  if (has_text || is_stan_file(file)) {
    stan = has_text ? StanSource{{file.string(), kept.text}} : read_stan(file);
    hash = hash_of_program(*stan);
    describe = [source = *stan, seed = kept.seed](const Data& data, Storage& storage) {
      return describe_on_host(source, data, seed, storage);
    };
  } else {
    const ModelSource source = find_model(file, kept.type);
    hash = hash_of_model(source);
    describe = [source](const Data& data, Storage& storage) {
      return storage.hold(model_program(source, data, {})).describe(storage);
    };
  }
  if (kept.hash.empty() || kept.hash == hash) return;
  if (must_match)
    refuse("'{}' has changed since the run. Name the file as it was with --model-file.", file.string());
  add_to(notices, "'{}' has changed since the run. Its parameters are taken to mean what they did.",
         file.string());
}

HostedModel::HostedModel(const Describe& describe, const Data& data, const Draws& draws,
                         std::vector<std::string>& notices) {
  struct Memory {
    std::unique_ptr<Device> device = open_cpu(1);
    Storage storage{*device};
  };
  const auto own = std::make_shared<Memory>();
  memory = own;
  description = describe(data, own->storage);
  notices.insert(notices.end(), description.notices.begin(), description.notices.end());
  std::vector<std::string> parameters;
  for (std::size_t index = 0; index < description.variables.size(); ++index) {
    if (!description.is_derived[index]) parameters.push_back(description.variables[index]);
  }
  const std::set<std::string_view> stored(draws.variables.begin(), draws.variables.end());
  std::set<std::string_view> arrays;
  for (const std::string& name : parameters) {
    if (!stored.contains(name))
      refuse(
          "with this data the model has the parameter {}, and the run has no draws of it. Keep the "
          "parameters' sizes as they were.",
          in_quotes(name));
    arrays.insert(array_of(name));
  }
  const std::vector<std::size_t> found = places_among(draws, parameters);
  auto next = found.begin();
  for (const bool is_derived : description.is_derived) places.push_back(is_derived ? no_place : *next++);
  if (std::ranges::count_if(stored, [&](std::string_view name) { return arrays.contains(array_of(name)); }) >
      std::ssize(found))
    notices.emplace_back(
        "With this data some parameter is shorter than in the run, and takes the draws of its first "
        "elements.");
}

std::size_t draws_wanted(std::optional<std::int64_t> asked, std::size_t usual) {
  if (asked && *asked < 100) refuse("--draws must be at least 100 here, not {}.", *asked);
  return asked ? *asked : usual;
}

int threads_wanted(std::optional<int> asked) {
  check_ranges({.threads = asked});
  return asked.value_or(usable_cores());
}

}  // namespace detail

Fit with_data(const Fit& fit, const Table& table) {
  using namespace detail;
  const std::optional<Regression> regression = regression_of(fit.run());
  if (!regression) refuse("this run is no regression, so its data is an mc::Data.");
  const Inputs* const kept = fit.inputs().get();
  const Design design = kept != nullptr ? Design() : build_design(table, *regression);
  Inputs inputs =
      keep_regression(table, *regression, kept != nullptr ? kept->coding : design.coding, no_place);
  if (const std::string rows = model_text(fit.run(), "rows");
      !rows.empty() && rows != std::to_string(inputs.rows.size()))
    refuse_other_data(fit, fmt::format("it has {} rows to use, and not {}", inputs.rows.size(), rows));
  if (kept != nullptr) inputs.fingerprint = kept->fingerprint;
  return with_inputs(fit, std::move(inputs), fingerprint_of(table));
}

Fit with_data(const Fit& fit, const Data& data) {
  using namespace detail;
  if (regression_of(fit.run())) refuse("this run is a regression, so its data is an mc::Table.");
  Inputs inputs = fit.inputs() != nullptr ? *fit.inputs() : Inputs();
  if (!inputs.is_whole) inputs.data = Kept::of(data, {}, no_place);
  if (!inputs.data) refuse("the data must be on the host. Use Data::set.");
  inputs.is_whole = true;
  return with_inputs(fit, std::move(inputs), fingerprint_of(data));
}

}  // namespace mc
