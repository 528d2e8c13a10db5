// Reads the variables that launchers set, finds MPI's module beside this library, and shuts MPI down.
#include "team/launcher.hpp"

#include <dlfcn.h>

#include <chrono>
#include <condition_variable>
#include <cstdlib>
#include <filesystem>
#include <mutex>
#include <system_error>
#include <thread>

#include "base/library_file.hpp"
#include "base/messages.hpp"

namespace mc::detail {

namespace {

struct LauncherVariables {
  const char* rank;
  const char* size;
  bool needs_rank = false;  ///< its size is also set where there is no MPI: a plain srun starts separate runs
};

/// The innermost launcher comes first, since mpirun may itself be started by a scheduler.
constexpr LauncherVariables launchers[] = {
    {"OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"},  // Open MPI
    {"MV2_COMM_WORLD_RANK", "MV2_COMM_WORLD_SIZE"},    // MVAPICH
    {"PMI_RANK", "PMI_SIZE"},                          // MPICH, Intel MPI, Flux, and srun --mpi=pmi2
    {"JSM_NAMESPACE_RANK", "JSM_NAMESPACE_SIZE"},      // jsrun
    {"PMIX_RANK", "SLURM_STEP_NUM_TASKS", true}};      // srun --mpi=pmix

struct LaunchedAs {
  int rank = 0, size = 1;
  const char* size_variable = "";
};

LaunchedAs launched_as() {
  const auto number = [](const char* text) {
    return text == nullptr ? 0 : static_cast<int>(std::strtol(text, nullptr, 10));
  };
  for (const LauncherVariables& launcher : launchers) {
    const char* const rank = std::getenv(launcher.rank);
    const int size = number(std::getenv(launcher.size));
    if (size > 0 && (rank != nullptr || !launcher.needs_rank)) return {number(rank), size, launcher.size};
  }
  return {};
}

}  // namespace

std::optional<int> launched_rank() {
  const LaunchedAs launch = launched_as();
  return launch.size > 1 ? std::optional(launch.rank) : std::nullopt;
}

void require_whole_world(int ranks) {
  const LaunchedAs launch = launched_as();
  if (ranks >= launch.size) return;
  refuse(
      "the launcher started {0} processes ({1}={0}), but MPI joined {2}, so the whole run would be repeated. "
      "Use the mpirun of the MPI that this program was built with, or srun with an --mpi that it supports. "
      "For separate runs, unset {1}.",
      launch.size, launch.size_variable, ranks);
}

const MpiModule& load_mpi() {
  const std::filesystem::path file = library_folder() / "libmanychain_mpi.so";
  if (!std::filesystem::exists(file)) {
    refuse(
        "this build has no MPI, so each rank would repeat the whole run. Install Open MPI (libopenmpi-dev) "
        "and build again, or start one process.");
  }
  // Open MPI's own modules look for its symbols among the global ones.
  void* const handle = ::dlopen(file.c_str(), RTLD_NOW | RTLD_GLOBAL);
  const void* const module = handle != nullptr ? ::dlsym(handle, "manychain_mpi_module") : nullptr;
  if (module == nullptr) refuse("cannot load MPI: {}. Install it, or start one process.", ::dlerror());
  return *static_cast<const MpiModule*>(module);
}

void finish_mpi(const MpiModule& mpi, double seconds, const std::function<void()>& give_up) {
  // It counts its own waits, not the time: a job that was suspended as a whole has lost nobody.
  const auto count_down = [&](const std::stop_token& stop) {
    std::mutex mutex;
    std::unique_lock lock(mutex);
    std::condition_variable_any never;
    for (std::int64_t waits = 0; static_cast<double>(waits) < seconds; ++waits) {
      if (never.wait_for(lock, stop, std::chrono::seconds(1), [&] { return stop.stop_requested(); })) return;
    }
    give_up();
  };
  std::jthread timer;
  try {
    timer = std::jthread(count_down);
  } catch (const std::system_error&) {
    // With no room for a thread, the wait has no limit.
  }
  mpi.finish();
}

}  // namespace mc::detail
