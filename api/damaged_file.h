#pragma once

#include <stdexcept>

namespace manyways {

// A file of records holds something that no crash can explain.
class DamagedFile : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace manyways
