// Parses the library once.
#include "frontends/stan/library/library.hpp"

#include <algorithm>
#include <map>

#include "stan_library.hpp"

namespace mc::detail::stan {
namespace {

struct Library {
  std::vector<std::unique_ptr<Tree>> files;
  std::map<std::string, std::vector<const Function*>, std::less<>> functions;

  Library() {
    for (const auto& [name, text] : library_files) {
      files.push_back(parse({name, text}, true));
      for (const Function& function : files.back()->functions) functions[function.name].push_back(&function);
    }
  }
};

const Library& library() {
  static const Library parsed;
  return parsed;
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
  const auto found = library().functions.find(name);
  return found == library().functions.end() ? none : found->second;
}

std::vector<std::string> library_names() {
  std::vector<std::string> names;
  for (const auto& [name, overloads] : library().functions) {
    if (!name.ends_with("__")) names.push_back(name);
  }
  return names;
}

bool is_unsupported(std::string_view name) {
  return library_functions(name).empty() &&
         std::ranges::any_of(unsupported, [&](std::string_view start) { return name.starts_with(start); });
}

}  // namespace mc::detail::stan
