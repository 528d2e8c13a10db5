// libFuzzer's entry. The variable MANYCHAIN_FUZZ_TARGET chooses the parser.
#include <cstdint>
#include <cstdlib>

#include <manychain/error.hpp>

#include "fuzz/targets.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
  static const char* const name = std::getenv("MANYCHAIN_FUZZ_TARGET");
  static const auto target = mc::fuzz::targets.at(name == nullptr ? "table" : name);
  try {
    target({reinterpret_cast<const char*>(bytes), size});
  } catch (const mc::InputError& error) {
    mc::fuzz::require(*error.what() != '\0', "a refusal has a message");
  }
  return 0;
}
