// One function for each parser. libFuzzer calls them (scripts/fuzz), and the tests replay seeds/NAME through
// them. Each throws InputError for bytes that it refuses. Any other exception is a fault.
#pragma once

#include <map>
#include <stdexcept>
#include <string_view>

namespace mc::fuzz {

void table(std::string_view bytes);
void json(std::string_view bytes);
void draws(std::string_view bytes);
void run_files(std::string_view bytes);
void formula(std::string_view bytes);
void prior(std::string_view bytes);
void function(std::string_view bytes);
void checkpoint(std::string_view bytes);
void stan(std::string_view bytes);
void r_dump(std::string_view bytes);

inline const std::map<std::string_view, void (*)(std::string_view)> targets{
    {"table", table},     {"json", json},    {"draws", draws},       {"run_files", run_files},
    {"formula", formula}, {"prior", prior},  {"function", function}, {"checkpoint", checkpoint},
    {"stan", stan},       {"r_dump", r_dump}};

inline void require(bool holds, const char* promise) {
  if (!holds) throw std::logic_error(promise);
}

}  // namespace mc::fuzz
