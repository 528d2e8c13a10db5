// Parses a function of the library when it is first asked for. All of them would be a tenth of a small run.
#include "frontends/stan/library/library.hpp"

#include <algorithm>
#include <map>
#include <mutex>

#include "stan_library.hpp"

namespace mc::detail::stan {
namespace {

struct Definition {
  const char* file;
  std::size_t lines_before;
  std::string_view text;
};

struct Overloads {
  std::vector<Definition> definitions;
  std::once_flag is_parsed;
  std::vector<std::unique_ptr<Tree>> trees;
  std::vector<const Function*> functions;

  void parse_all() {
    for (const auto& [file, lines_before, text] : definitions) {
      trees.push_back(parse({file, std::string(lines_before, '\n').append(text)}, true));
      functions.push_back(&trees.back()->functions.at(0));
    }
  }
};

/// The word before the first bracket that is not a tuple's.
std::string_view name_in(std::string_view definition) {
  std::size_t end = definition.find('(');
  while (definition.substr(0, end).ends_with("tuple")) end = definition.find('(', end + 1);
  const std::size_t first = definition.rfind(' ', end) + 1;
  return definition.substr(first, end - first);
}

using Library = std::map<std::string_view, Overloads>;

Library library_by_name() {
  Library all;
  for (const auto& [file, whole] : library_files) {
    std::string_view rest = whole;
    Definition* last = nullptr;
    for (std::size_t line = 0; !rest.empty(); ++line) {
      const std::size_t length = std::min(rest.find('\n'), rest.size() - 1) + 1;
      if (rest.front() >= 'a' && rest.front() <= 'z')
        last = &all[name_in(rest)].definitions.emplace_back(Definition{file, line, rest.substr(0, 0)});
      if (last != nullptr) last->text = {last->text.data(), last->text.size() + length};
      rest.remove_prefix(length);
    }
  }
  return all;
}

Library& library() {
  static Library all = library_by_name();
  return all;
}

/// The starts of their names.
constexpr std::string_view unsupported[] = {
    "complex_",    "conj",         "dae",           "eigendecompose",
    "eigenvalues", "eigenvectors", "fft",           "generate_laplace_options",
    "get_imag",    "get_real",     "integrate_1d_", "inv_fft",
    "laplace_",    "ode_adjoint",  "polar",         "proj",
    "to_complex"};

}  // namespace

const std::vector<const Function*>& library_functions(std::string_view name) {
  static const std::vector<const Function*> none;
  const auto found = library().find(name);
  if (found == library().end()) return none;
  Overloads& overloads = found->second;
  std::call_once(overloads.is_parsed, &Overloads::parse_all, overloads);
  return overloads.functions;
}

std::vector<std::string> library_names() {
  std::vector<std::string> names;
  for (const auto& [name, overloads] : library()) {
    if (!name.ends_with("__")) names.emplace_back(name);
  }
  return names;
}

bool is_unsupported(std::string_view name) {
  return library_functions(name).empty() &&
         std::ranges::any_of(unsupported, [&](std::string_view start) { return name.starts_with(start); });
}

}  // namespace mc::detail::stan
