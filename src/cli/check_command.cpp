// `manychain check`.
#include <fmt/format.h>

#include <cmath>

#include "base/messages.hpp"
#include "cli/actions.hpp"
#include "cli/printing.hpp"
#include "data/json.hpp"
#include "frontends/compile/model_program.hpp"
#include "frontends/stan/stan_program.hpp"
#include "run/evaluate_at.hpp"

namespace mc::cli {
namespace {

std::vector<double> point_in(const std::filesystem::path& file) {
  detail::Text text = detail::read_text(file);
  const bool is_array = detail::after_comments(text.content).starts_with('[');
  text.content = "{\"--at\": " + text.content + "\n}";
  const detail::JsonMember point = is_array ? detail::parse_stan_json(text).at("--at") : detail::JsonMember();
  if (!point.problem.empty() || point.entry.shape.size() != 1)
    refuse("{} must hold a JSON array of numbers, such as [0.5, -1].", text.source);
  return point.entry.values;
}

/// As Stan and Python write those that JSON lacks.
std::string json_number(double value) {
  return std::isfinite(value) ? fmt::to_string(value)
         : std::isnan(value)  ? "NaN"
         : value > 0          ? "Infinity"
                              : "-Infinity";
}

}  // namespace

void check_model(const Request& request) {
  const std::filesystem::path& file = request.model_file;
  const bool is_stan = detail::is_stan_file(file);
  const Data data = request.data ? read_data(*request.data, request.format) : Data();
  if (request.stage) {
    if (!is_stan)
      refuse("--print shows the stages of a Stan program, and '{}' does not end in .stan.", file.string());
    std::cout << detail::printable_lines(detail::stan_stage(file, data, *request.stage));
    return;
  }
  Options options = request.options;
  if (options.backend == Backend::automatic) options.backend = Backend::cpu;
  if (options.compile == Compile::automatic) options.compile = Compile::never;
  if (!request.data && !request.point_file) {
    is_stan ? static_cast<void>(detail::stan_program(file, data, options))
            : detail::check_source(detail::find_model(file, request.model_type), options);
    std::cout << detail::printable(file.string()) << " is a valid model. Give its data to check those too.\n";
    return;
  }
  const auto point = request.point_file ? std::optional(point_in(*request.point_file)) : std::nullopt;
  const detail::PointCheck found = detail::evaluate_at(program_of(request, data, options), options, point);
  NoticePrinter(request).print(found.notices);
  if (!point) {
    std::cout << fmt::format("{} and its data are valid: {}, {} and {} generated.\n",
                             detail::printable(file.string()),
                             detail::counted(found.shape.dimension, "unconstrained coordinate"),
                             detail::counted(found.shape.variables, "variable"), found.generated);
    return;
  }
  std::vector<std::string> gradient;
  gradient.reserve(found.gradient.size());
  for (const double value : found.gradient) gradient.push_back(json_number(value));
  std::cout << fmt::format("{{\"log_density\": {}, \"gradient\": [{}]}}\n", json_number(found.log_density),
                           fmt::join(gradient, ", "));
}

}  // namespace mc::cli
