#pragma once

#include <stdexcept>

namespace manyways {

// Thrown by Disk::Load() and Disk::ReadLog() when a file of records holds something that no crash can explain. On
// sockets, an uncaught DamagedFile ends the process with status 3. A simulation reports it as a failure of the
// protocol, like any other exception.
class DamagedFile : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace manyways
