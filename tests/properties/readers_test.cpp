// Numbers, Stan's JSON and priors read back as they were written.
#include <fmt/format.h>

#include <manychain/data.hpp>

#include "data/scratch_file.hpp"
#include "frontends/formula/priors.hpp"
#include "properties/saving.hpp"

namespace mc::test {
namespace {

RC_GTEST_PROP(AnyNumber, ReadsAsTheCLibraryReadsIt, ()) {
  std::string text = "x\n";
  std::vector<double> expected;
  for (const double value : any_doubles(20)) {
    const std::string cell =
        fmt::format(fmt::runtime(one_of({"{0}", "{0:.{1}f}", "{0:.{1}e}", "{0:+.{1}G}"})),
                    std::isnan(value) ? 1 : value, from_to(0, 20));
    text += cell + "\n";
    expected.push_back(std::strtod(cell.c_str(), nullptr));
  }
  RC_LOG() << text;
  RC_ASSERT(same_numbers(table_of(text).column("x").values, expected));
}

/// Appends to `values` as it writes them.
std::string any_json_array(std::span<const std::size_t> shape, std::vector<double>& values) {
  const std::string space = one_of({"", " ", "\n\t", " // \"NaN\n", "/* \" */"});
  if (shape.empty()) {
    const double value = values.emplace_back(any_double());
    const std::string quote = one_of({"", "\""}), sign = value < 0 ? "-" : "";
    return space + (std::isfinite(value)
                        ? fmt::format("{:.17e}", value)
                        : quote + sign + (std::isnan(value) ? "NaN" : one_of({"Inf", "Infinity"})) + quote);
  }
  std::vector<std::string> elements(shape.front());
  for (std::string& element : elements) element = any_json_array(shape.subspan(1), values);
  return fmt::format("[{}{}]", fmt::join(elements, ","), space);
}

RC_GTEST_PROP(AnyStanJson, GivesItsShapesAndValues, ()) {
  std::vector<std::pair<std::string, Data::Entry>> entries{{"N", {}}, {"n", {}}, {"größe", {}}};
  std::vector<std::string> members;
  for (auto& [name, entry] : entries) {
    for (int rank = from_to(0, 3); rank > 0; --rank) entry.shape.push_back(from_to(rank == 1 ? 0 : 1, 3));
    members.push_back(fmt::format("\"{}\": {}", name, any_json_array(entry.shape, entry.values)));
  }
  const std::string text =
      fmt::format("{}{{{}}}\n", one_of({"", "\n", "// saved\n", "/* saved */"}), fmt::join(members, ",\n"));
  const Data data = read_data(ScratchFile(any_bytes_for(text)).path());
  for (const auto& [name, entry] : entries) {
    RC_ASSERT(data.at(name).shape == entry.shape);
    RC_ASSERT(same_numbers(data.at(name).values, entry.values));
  }
}

RC_GTEST_PROP(AnyPrior, IsPrintedAsOneThatReadsBack, ()) {
  const auto any_size = [] { return std::ldexp(from_to(1, 1'000'000) / 3.0, from_to(-200, 200)); };
  const double freedom = any_size(), location = -any_size(), scale = any_size();
  const detail::Prior typed =
      detail::parse_prior(fmt::format("{0}{1}({0}{2},{0}{3}{0},{4:.17e}){0}", one_of({"", " ", "\t"}),
                                      one_of({"student", "Student", "student_t"}), freedom, location, scale));
  for (const detail::Prior& prior : {typed, detail::parse_prior(typed.text)}) {
    RC_ASSERT(std::tuple(prior.shape, prior.location, prior.scale) == std::tuple(freedom, location, scale));
  }
}

}  // namespace
}  // namespace mc::test
