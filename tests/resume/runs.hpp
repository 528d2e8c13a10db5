// Starts, stops and compares runs that have folders.
#pragma once

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <filesystem>
#include <map>

#include "cli/caesarean.hpp"
#include "support/caesarean.hpp"
#include "support/refusal.hpp"

namespace mc::test {

using Path = std::filesystem::path;
using testing::HasSubstr;

inline testing::AssertionResult same_results(const Path& found, const Path& expected) {
  for (const char* file : {"summary.csv", "draws.csv", "trace.cbor"}) {
    const std::string bytes = read_file(found / file);
    if (bytes.empty() || bytes != read_file(expected / file)) {
      return testing::AssertionFailure() << file << (bytes.empty() ? " is missing" : " differs");
    }
  }
  return testing::AssertionSuccess();
}

inline std::map<std::string, std::string> contents_of(const Path& folder) {
  std::map<std::string, std::string> files;
  for (const std::string& name : names_in(folder)) files[name] = read_file(folder / name);
  return files;
}

/// Whether the folder's checkpoint was written inside that scope.
inline bool is_in(const Path& folder, const std::string& scope) {
  return read_file(folder / "checkpoint.bin").find(scope + "/") != std::string::npos;
}

inline testing::AssertionResult has_ended(const Outcome& outcome) {
  if (outcome.status == 0 || outcome.status == 3) return testing::AssertionSuccess();
  return testing::AssertionFailure() << outcome;
}

inline Words into(const Path& folder, const Words& command) { return joined(command, {"--output", folder}); }

/// Waits up to a minute, and says whether it came true.
template <class Condition>
bool eventually(Condition condition) {
  const auto end = std::chrono::steady_clock::now() + std::chrono::minutes(1);
  while (!condition()) {
    if (std::chrono::steady_clock::now() > end) return false;
    std::this_thread::sleep_for(std::chrono::microseconds(200));
  }
  return true;
}

inline const Words three_gpus{"GPUEMU_DEVICES=3"};

inline bool has_three_gpus() {
  return run_manychain({"devices"}, three_gpus).out.find("cuda 2") != std::string::npos;
}

/// Small enough for the interpreter. 101 chains are three warps and a part, and divide by neither 2 nor 3.
inline Words small_run(Backend backend, bool is_tempered) {
  const Words words =
      caesarean_with({"--chains", "101", "--seed", "7", "--backend", std::string(name(backend))});
  if (backend == Backend::cpu) {
    return joined(words, is_tempered ? Words{"--tempering", "4", "--draws", "300", "--warmup", "100"}
                                     : Words{"--draws", "1500", "--warmup", "800"});
  }
  const Words walk = joined(words, {"--move", "random-walk", "--precision", "single", "--draws", "16"});
  return joined(walk, is_tempered ? Words{"--tempering", "3", "--moves-per-swap", "1", "--warmup", "8"}
                                  : Words{"--warmup", "40"});
}

/// Of a run on the interpreter, which must end.
inline std::int64_t launches_of(const Words& words, const Words& environment = {}) {
  const Outcome outcome = run_manychain(words, joined(environment, {"GPUEMU_REPORT=-"}));
  EXPECT_TRUE(has_ended(outcome));
  return std::stoll(outcome.err.substr(outcome.err.find("launches=") + 9));
}

#ifdef MANYCHAIN_MPIRUN
/// On this machine alone, however few cores it has.
inline Words on_ranks(int ranks, const Words& command, const Words& flags = {}) {
  // Two jobs at once would race for one session folder.
  static const ScratchFolder sessions;
  const Words launcher{"OMPI_MCA_orte_tmpdir_base=" + sessions.path().string(),
                       "OMPI_ALLOW_RUN_AS_ROOT=1",
                       "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1",
                       "OMPI_MCA_btl=self,vader",
                       "OMPI_MCA_pml=ob1",
                       "OMPI_MCA_odls_base_sigkill_timeout=0",
                       MANYCHAIN_MPIRUN,
                       "--oversubscribe",
                       "-n",
                       std::to_string(ranks)};
  return joined(joined(launcher, flags), command);
}
#endif

}  // namespace mc::test
