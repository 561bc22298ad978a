#pragma once

#include <cstddef>
#include <memory>
#include <new>

#include "api/call.h"
#include "protocols/kademlia/index_set.h"
#include "protocols/kademlia/messages.h"

namespace kademlia {

// The queries that a lookup has in flight, as a container of calls for Node::FirstToEnd(). A call has room for a whole
// reply, so it is costly to move. Unlike a vector, this container leaves each call where it was made.
template <typename Reply>
class OpenQueries {
 public:
  using Call = manyways::PendingCall<Reply>;

  struct Query {
    Contact asked;
    Call call;
  };

  class Iterator {
   public:
    Iterator(Query* queries, IndexSet rest) : queries_(queries), rest_(rest) {}

    Call& operator*() const { return queries_[*rest_].call; }
    void operator++() { ++rest_; }
    friend bool operator==(const Iterator& a, const Iterator& b) { return a.rest_ == b.rest_; }

   private:
    Query* queries_;
    IndexSet rest_;
  };

  // `capacity` must be at most 32.
  explicit OpenQueries(uint32_t capacity) : queries_(std::allocator<Query>().allocate(capacity)), capacity_(capacity) {}
  OpenQueries(const OpenQueries&) = delete;
  OpenQueries& operator=(const OpenQueries&) = delete;
  ~OpenQueries() {
    for (const int slot : used_) std::destroy_at(&queries_[slot]);
    std::allocator<Query>().deallocate(queries_, capacity_);
  }

  size_t size() const { return size_; }
  bool full() const { return size_ == capacity_; }
  // The order is not that in which the calls were added.
  Iterator begin() const { return {queries_, used_}; }
  Iterator end() const { return {queries_, IndexSet()}; }
  const Query& operator[](size_t index) const { return queries_[SlotOf(index)]; }

  // Adds the call that `ask` returns. The container must not be full.
  template <typename Ask>
  void Add(const Contact& asked, Ask ask) {
    const int slot = used_.FirstAbsent();
    new (&queries_[slot]) Query{asked, ask()};
    used_.Add(slot);
    ++size_;
  }
  void Remove(size_t index) {
    const int slot = SlotOf(index);
    std::destroy_at(&queries_[slot]);
    used_.Remove(slot);
    --size_;
  }

 private:
  int SlotOf(size_t index) const {
    IndexSet rest = used_;
    for (; index > 0; --index) ++rest;
    return rest.front();
  }

  Query* queries_;
  IndexSet used_;
  uint16_t capacity_;
  uint16_t size_ = 0;
};

}  // namespace kademlia
