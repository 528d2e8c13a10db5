// The program of a model's file.
#include "base/messages.hpp"
#include "cli/actions.hpp"
#include "frontends/compile/model_program.hpp"

namespace mc::cli {

detail::Program program_of(const Request& request, Data data, const Options& options) {
  if (!detail::is_stan_file(request.model_file))
    return detail::model_program(detail::find_model(request.model_file, request.model_type), std::move(data),
                                 options);
  if (!request.model_type.empty())
    refuse("--model names a C++ type, and a Stan program has none. Leave it out.");
  return detail::stan_program(request.model_file, std::move(data), options);
}

}  // namespace mc::cli
