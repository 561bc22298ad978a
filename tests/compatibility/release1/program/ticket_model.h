#pragma once

#include <cstdint>
#include <string>

namespace archive {

// Hands out the numbers from 0 on. It has only what a model must have.
struct TicketModel {
  using State = uint64_t;
  struct Request {
    uint64_t id;
  };
  struct Response {
    uint64_t id;
    uint64_t ticket;
  };

  static bool Apply(State& state, const Request& /*request*/, const Response* response) {
    const uint64_t ticket = state++;
    return response == nullptr || response->ticket == ticket;
  }
  static std::string Describe(const Request& /*request*/, const Response* response) {
    return response == nullptr ? "a ticket" : "ticket " + std::to_string(response->ticket);
  }
};

}  // namespace archive
