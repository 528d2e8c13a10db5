// Stan's parser and checker, and R's dump format.
#include "data/r_dump.hpp"
#include "frontends/stan/types/check.hpp"
#include "fuzz/targets.hpp"

namespace mc::fuzz {

void stan(std::string_view bytes) {
  // It would read whatever file it named.
  if (bytes.find("#include") != std::string_view::npos) return;
  const auto tree = detail::stan::parse({"fuzz.stan", std::string(bytes)});
  detail::stan::check(*tree);
  require(text_of(*tree).find(":<same>") == std::string::npos || bytes.find("same") != std::string_view::npos,
          "each expression has a type of its own");
}

void r_dump(std::string_view bytes) {
  for (const auto& [name, member] : detail::parse_r_dump({"fuzz.R", std::string(bytes), {}})) {
    if (!member.problem.empty()) continue;
    const Data::Entry& entry = member.entry;
    std::size_t count = 1;
    for (const std::size_t size : entry.shape) count *= size;
    require(count == entry.values.size(), "an array has as many values as its shape says");
  }
}

}  // namespace mc::fuzz
