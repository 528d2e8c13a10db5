// A program's routines as machine code, made within the process in a few milliseconds each.
#pragma once

#include <memory>
#include <mutex>

#include <manychain/kernels/model/target.hpp>

#include "frontends/stan/jit/translate.hpp"

namespace mc::detail::stan::jit {

/// Whether the build, the processor and the system allow it, and MANYCHAIN_JIT is not 0.
bool is_available();
/// An address must be within 32 bits of its array's base.
bool can_reach(const Routines& routines);

struct Function {
  Callback entry = nullptr;
  std::size_t frame_cells = 0;
  int results = 0;
  std::shared_ptr<const void> code{};
};

/// The first three are those of Want.
enum class Purpose { value, gradient, both, report };

/// For one precision.
class MachineCode {
 public:
  explicit MachineCode(const Routines& routines) : routines_(routines) {}

  /// It is made when it is first asked for, by any thread.
  const Function& function(Purpose purpose, const Vectors& vectors);
  const Routine& routine(Purpose purpose) const {
    return purpose == Purpose::value    ? routines_.value
           : purpose == Purpose::report ? routines_.report
                                        : routines_.gradient;
  }

 private:
  const Routines& routines_;
  std::once_flag made_[4];
  Function functions_[4];
  std::mutex mutex_;
  SingleData singles_;
};

}  // namespace mc::detail::stan::jit
