// The parsers of what users type, and what each promises of a text that it accepts.
#include <algorithm>
#include <cmath>
#include <set>
#include <tuple>

#include "draws/function.hpp"
#include "frontends/formula/priors.hpp"
#include "fuzz/targets.hpp"

namespace mc::fuzz {
namespace {

const Table& sample_table() {
  static const Table sample = Table()
                                  .add("y", {1, 0, 1, 0, 1})
                                  .add("n", {3, 4, 1, 2, 9})
                                  .add("x", {0.5, -2, std::nan(""), 1e3, 7})
                                  .add("sigma", {1, 2, 3, 4, 5})
                                  .add("g", {"a", "b", "a:b", "A", "b"})
                                  .add("a b", {"yes", "no", "yes", "", "no"});
  return sample;
}

}  // namespace

/// The family follows from the text's length.
void formula(std::string_view bytes) {
  const Regression regression{std::string(bytes), static_cast<Family>(bytes.size() % 6)};
  const detail::Design design = detail::build_design(sample_table(), regression);
  require(design.columns.size() == design.names.size(), "each column has a name");
  for (std::size_t index = 0; index < design.columns.size(); ++index) {
    const std::vector<double> values = design.whole_column(index);
    require(std::all_of(values.begin(), values.end(), [](double value) { return std::isfinite(value); }),
            "a design is finite");
  }
  require(std::set(design.names.begin(), design.names.end()).size() == design.names.size(), "names differ");
  for (const detail::Prior& each : detail::choose_priors(design, regression)) {
    require(std::isfinite(each.location) && std::isfinite(each.scale) && each.scale > 0,
            "a default is proper");
  }
}

/// A prior on each line.
void prior(std::string_view bytes) {
  Regression regression{"n ~ x + sigma + `a b` + (1 | g)", Family::student, {""}};
  static const detail::Design design = detail::build_design(sample_table(), regression);
  for (const char letter : bytes) {
    if (letter == '\n') {
      regression.priors.emplace_back();
    } else {
      regression.priors.back() += letter;
    }
  }
  for (const detail::Prior& each : detail::choose_priors(design, regression)) {
    const detail::Prior again = detail::parse_prior(each.text);
    require(std::tie(again.kind, again.location, again.scale, again.shape) ==
                std::tie(each.kind, each.location, each.scale, each.shape),
            "a prior's text reads back");
    require(std::isfinite(each.scale) && each.scale > 0 && each.shape > 0, "a prior is proper");
  }
}

void function(std::string_view bytes) {
  Draws sample{{"a", "m[1,2]", "x y"}, 1, 2, {0.5, -1, 2, HUGE_VAL, std::nan(""), 0}};
  detail::add_function(sample, bytes);
  require(sample.variables.size() == 4 && sample.values.size() == 8, "a function adds one variable");
}

}  // namespace mc::fuzz
