// Preloaded into ranks, so that a fault comes at a known point however fast the machine is.
#include <fcntl.h>
#include <mpi.h>
#include <unistd.h>

#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <sstream>
#include <string_view>

namespace {

bool is_checkpoint_of_sampling(const char* file) {
  if (!std::string_view(file).ends_with("/checkpoint.bin")) return false;
  std::ostringstream bytes;
  bytes << std::ifstream(file, std::ios::binary).rdbuf();
  return bytes.view().find("sampling/") != std::string_view::npos;
}

}  // namespace

// These take the place of the libraries' functions, by their symbols' names.
[[gnu::visibility("default")]] int held_rename(const char* from, const char* to) __asm__("rename");
[[gnu::visibility("default")]] int held_barrier(MPI_Comm ranks, MPI_Request* request) __asm__("MPI_Ibarrier");

/// After its first checkpoint of sampling, the leader makes the file $HOLD_FILE, and waits until that is
/// gone.
int held_rename(const char* from, const char* to) {
  static bool has_held = false;
  const int result = ::renameat(AT_FDCWD, from, AT_FDCWD, to);
  const char* const hold = std::getenv("HOLD_FILE");
  if (result != 0 || hold == nullptr || !is_checkpoint_of_sampling(to) || has_held) return result;
  has_held = true;
  std::ofstream(hold).close();
  while (::access(hold, F_OK) == 0) ::usleep(1000);
  return result;
}

/// The rank $STOPS_AT_END falls silent as MPI shuts down.
int held_barrier(MPI_Comm ranks, MPI_Request* request) {
  const char* const chosen = std::getenv("STOPS_AT_END");
  const char* const rank = std::getenv("OMPI_COMM_WORLD_RANK");
  if (chosen != nullptr && rank != nullptr && std::string_view(chosen) == rank) std::raise(SIGSTOP);
  return PMPI_Ibarrier(ranks, request);
}
