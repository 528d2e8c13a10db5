// The linker sends the tests' calls of mc::fit and mc::detail::run through here, so the product needs no
// hook.
#include <manychain/detail/program.hpp>
#include <manychain/regression.hpp>

#include "support/reseeding.hpp"

namespace mc::test {
namespace {

Options with_new_seed(Options options) {
  if (options.seed) options.seed = reseeded(*options.seed);
  return options;
}

}  // namespace

Fit real_run(const detail::Program& program, const Options& options) asm("__real_" RUN_SYMBOL);
Fit wrapped_run(const detail::Program& program, const Options& options) asm("__wrap_" RUN_SYMBOL);
Fit real_fit(const Table& table, const Regression& regression,
             const Options& options) asm("__real_" FIT_SYMBOL);
Fit wrapped_fit(const Table& table, const Regression& regression,
                const Options& options) asm("__wrap_" FIT_SYMBOL);

Fit wrapped_run(const detail::Program& program, const Options& options) {
  return real_run(program, with_new_seed(options));
}

Fit wrapped_fit(const Table& table, const Regression& regression, const Options& options) {
  return real_fit(table, regression, with_new_seed(options));
}

}  // namespace mc::test
