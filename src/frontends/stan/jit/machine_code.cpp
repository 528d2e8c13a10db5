// Runs the stages of the JIT. A build without Xbyak, or for another processor, has only the evaluator.
#include "frontends/stan/jit/machine_code.hpp"

#include <cstdlib>

#include "device/instructions.hpp"

#if MANYCHAIN_HAS_JIT
#include "frontends/stan/jit/x86.hpp"
#endif

namespace mc::detail::stan::jit {
namespace {

/// It has no entry if the system lets no process write its own code.
Function assembled([[maybe_unused]] const Listing& listing, [[maybe_unused]] const Vectors& vectors) {
#if MANYCHAIN_HAS_JIT
  try {
    const auto code = std::make_shared<Assembler>(listing, vectors);
    return {.entry = code->entry, .frame_cells = code->frame_bytes / sizeof(Cell) + 1, .code = code};
  } catch (const Xbyak::Error& error) {
    if (error == Xbyak::ERR_CANT_ALLOC) throw std::bad_alloc();
    if (error != Xbyak::ERR_CANT_PROTECT) throw;
  }
#endif
  return {};
}

bool has_instructions() {
#if MANYCHAIN_HAS_JIT
  const int bytes = kernel_instructions().bytes;
  return __builtin_cpu_supports("fma") &&
         (bytes == 64 ? __builtin_cpu_supports("avx512dq") : bytes == 32 && __builtin_cpu_supports("avx2"));
#else
  return false;
#endif
}

}  // namespace

bool is_available() {
  static const bool works = has_instructions() && assembled({}, {}).entry != nullptr;
  const char* const setting = std::getenv("MANYCHAIN_JIT");
  return works && (setting == nullptr || std::string_view(setting) != "0");
}

bool can_reach(const Routines& routines) {
  return std::ranges::all_of(
      std::array{&routines.value, &routines.gradient, &routines.report}, [](const Routine* own) {
        double cells = static_cast<double>(own->lanes);
        for (const Memory& array : own->code.arrays)
          cells += array.role == Memory::local && !array.is_varying ? array.capacity : 0;
        return cells * sizeof(Cell) < 1 << 30;
      });
}

const Function& MachineCode::function(Purpose purpose, const Vectors& vectors) {
  const auto index = static_cast<std::size_t>(purpose);
  std::call_once(made_[index], [&] {
    const std::lock_guard lock(mutex_);
    Listing listing = translated(routine(purpose), purpose != Purpose::gradient, vectors, singles_);
    tidy(listing);
    Function& made = functions_[index] = assembled(listing, vectors);
    if (made.entry == nullptr) throw std::bad_alloc();  // it was allowed before
    for (const Memory& array : routine(purpose).code.arrays)
      made.results += array.role == Memory::output ? array.capacity : 0;
  });
  return functions_[index];
}

}  // namespace mc::detail::stan::jit
