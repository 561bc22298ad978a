#include "runtime_dist/transport/launcher.h"

#include <fmt/format.h>
#include <mpi.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <cstdlib>
#include <sstream>
#include <thread>
#include <utility>

namespace manyways {
namespace {

bool IsSet(const char* variable) { return std::getenv(variable) != nullptr; }

}  // namespace

void AwaitLogForwarding() {
  constexpr int kMostMilliseconds = 2000;
  struct stat status{};
  if (fstat(STDERR_FILENO, &status) != 0 || !S_ISFIFO(status.st_mode)) return;
  for (int waited = 0, unread = 0; waited < kMostMilliseconds; ++waited) {
    if (ioctl(STDERR_FILENO, FIONREAD, &unread) != 0 || unread == 0) return;
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }
}

std::string NameOfMpi() {
  std::array<char, MPI_MAX_LIBRARY_VERSION_STRING> text{};
  int size = 0;
  MPI_Get_library_version(text.data(), &size);
  const std::string version = text.data();
  std::istringstream words(version.substr(0, version.find_first_of(",\n")));
  std::string name;
  for (std::string word; words >> word;) name += (name.empty() ? "" : " ") + word;
  return name;
}

void StayLocalIfAlone() {
  setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
  if (std::ranges::any_of(std::array{"OMPI_COMM_WORLD_SIZE", "PMIX_RANK", "PMI_RANK", "SLURM_PROCID"}, IsSet)) return;
  setenv("OMPI_MCA_pml", "ob1", 0);
  setenv("OMPI_MCA_btl", "self", 0);
  // MPICH runs on UCX or on libfabric.
  setenv("UCX_TLS", "self,posix,sysv", 0);
  setenv("FI_PROVIDER", "tcp", 0);
  setenv("FI_TCP_IFACE", "lo", 0);
}

std::optional<std::string> SignOfUnseenRanks() {
  // Open MPI's launcher may start a single rank inside a larger job, so its own variable takes precedence.
  if (const char* size = std::getenv("OMPI_COMM_WORLD_SIZE"); size != nullptr && std::atoi(size) == 1)
    return std::nullopt;
  constexpr auto kIfAlone = std::to_array<std::pair<const char*, int>>({{"OMPI_COMM_WORLD_SIZE", 1},
                                                                        {"PMI_SIZE", 1},
                                                                        {"MV2_COMM_WORLD_SIZE", 1},
                                                                        {"SLURM_STEP_NUM_TASKS", 1},
                                                                        {"PMI_RANK", 0},
                                                                        {"PMI_ID", 0},
                                                                        {"PMIX_RANK", 0},
                                                                        {"SLURM_PROCID", 0}});
  for (const auto& [variable, most] : kIfAlone) {
    const char* const value = std::getenv(variable);
    if (value != nullptr && std::atoi(value) > most) return fmt::format("{}={}", variable, std::atoi(value));
  }
  return std::nullopt;
}

uint32_t RanksOnThisMachine() {
  for (const char* variable : {"OMPI_COMM_WORLD_LOCAL_SIZE", "MPI_LOCALNRANKS"}) {
    if (const char* const count = std::getenv(variable)) return std::max(std::atoi(count), 1);
  }
  return 1;
}

std::optional<std::string> WhyALossEndsTheJob() {
  if (const std::string name = NameOfMpi(); !name.starts_with("Open MPI")) {
    return name + " cannot outlive a lost rank, so the run will end when a rank dies; Open MPI can";
  }
  if (IsSet("OMPI_MCA_orte_hnp_uri") && !IsSet("OMPI_MCA_orte_enable_recovery")) {
    return "mpirun itself will end the run when a rank dies; give it --enable-recovery";
  }
  // Open MPI 5 also has --enable-recovery, but with that flag a rank aborts when a TCP connection to a dead one breaks.
  if (IsSet("PRTE_LAUNCHED") && !IsSet("OMPI_MCA_mpi_ft_enable")) {
    return "mpirun itself will end the run when a rank dies; give it --with-ft ulfm";
  }
  return std::nullopt;
}

}  // namespace manyways
