// Reads the variables that launchers set, and finds the module beside this library.
#include "team/launcher.hpp"

#include <dlfcn.h>
#include <fmt/core.h>

#include <cstdlib>
#include <filesystem>

#include <manychain/error.hpp>

#include "base/library_file.hpp"

namespace mc::detail {

std::optional<int> launched_rank() {
  // Open MPI's mpirun; MPICH's, and srun --mpi=pmi2; srun --mpi=pmix. A plain srun starts separate runs.
  for (const auto& [rank, size] :
       {std::pair("OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"), std::pair("PMI_RANK", "PMI_SIZE"),
        std::pair("PMIX_RANK", "SLURM_STEP_NUM_TASKS")}) {
    const char* const own = std::getenv(rank);
    const char* const all = std::getenv(size);
    if (own != nullptr && all != nullptr && std::strtol(all, nullptr, 10) > 1) {
      return static_cast<int>(std::strtol(own, nullptr, 10));
    }
  }
  return std::nullopt;
}

const MpiModule& load_mpi() {
  const std::filesystem::path file = library_folder() / "libmanychain_mpi.so";
  if (!std::filesystem::exists(file)) {
    throw InputError(
        "this build has no MPI, so each rank would repeat the whole run. Install Open MPI (libopenmpi-dev) "
        "and build again, or start one process.");
  }
  // Open MPI's own modules look for its symbols among the global ones.
  void* const handle = ::dlopen(file.c_str(), RTLD_NOW | RTLD_GLOBAL);
  const void* const module = handle != nullptr ? ::dlsym(handle, "manychain_mpi_module") : nullptr;
  if (module == nullptr) {
    throw InputError(fmt::format("cannot load MPI: {}. Install it, or start one process.", ::dlerror()));
  }
  return *static_cast<const MpiModule*>(module);
}

}  // namespace mc::detail
