// Reads the variables that launchers set, and finds the module beside this library.
#include "team/launcher.hpp"

#include <dlfcn.h>

#include <cstdlib>
#include <filesystem>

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

}  // namespace mc::detail
