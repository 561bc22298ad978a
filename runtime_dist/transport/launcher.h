#pragma once

// Everything that depends on which MPI and which launcher are in use: Open MPI 4 or 5, MPICH, or one derived from them.

#include <cstdint>
#include <optional>
#include <string>

namespace manyways {

// Such as "Open MPI v4.1.4" or "MPICH Version: 5.0.2".
std::string NameOfMpi();

// Without a launcher there is only one rank, but MPI would still start a daemon or listen on every interface. This
// prevents that. Call it before MPI is initialised.
void StayLocalIfAlone();

// If MPI does not recognise its launcher, it silently starts each process as a job of one rank. Returns an environment
// variable, with its value, that shows that the launcher has started more ranks.
std::optional<std::string> SignOfUnseenRanks();

// Until the ranks have exchanged introductions, only the launcher knows this number. It is 1 if the launcher is
// unknown.
uint32_t RanksOnThisMachine();

// Waits briefly until the launcher has read all of this process's standard error. Open MPI 5 mixes the two standard
// streams if it reads one of them while it has half a line of the other.
void AwaitLogForwarding();

// Says why the death of one rank will or may end the whole job, or returns nothing if the others will live on.
std::optional<std::string> WhyALossEndsTheJob();

}  // namespace manyways
