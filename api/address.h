#pragma once

#include <array>
#include <compare>
#include <cstddef>
#include <cstdint>
#include <iosfwd>
#include <iterator>
#include <string_view>  // The lightest header that declares std::hash and enable_borrowed_range.

namespace manyways {

// Names a member of the scenario, or an IPv4 endpoint outside it. It means the same in every runtime and on every
// host, so it may be put in a message: as it is in a plain struct, or as bits() in a Protobuf fixed64.
class Address {
 public:
  // Nobody. What is sent there is dropped.
  constexpr Address() = default;

  static constexpr Address Member(uint32_t number) { return Address(kMemberTag << 48 | number); }
  // `ip` is in host order: 127.0.0.1 is 0x7f000001.
  static constexpr Address Ipv4(uint32_t ip, uint16_t port) {
    return Address(kIpv4Tag << 48 | uint64_t{ip} << 16 | port);
  }
  // The program that embeds the runtime. Its requests come from here, and only replies go to it.
  static constexpr Address Host() { return Address(kHostTag << 48); }
  static constexpr Address FromBits(uint64_t bits) { return Address(bits); }

  constexpr uint64_t bits() const { return bits_; }
  constexpr explicit operator bool() const { return bits_ != 0; }

  constexpr bool is_member() const { return bits_ >> 32 == kMemberTag << 16; }
  // Requires is_member().
  constexpr uint32_t member() const { return static_cast<uint32_t>(bits_); }

  constexpr bool is_ipv4() const { return bits_ >> 48 == kIpv4Tag; }
  // Both require is_ipv4().
  constexpr uint32_t ip() const { return static_cast<uint32_t>(bits_ >> 16); }
  constexpr uint16_t port() const { return static_cast<uint16_t>(bits_); }

  friend constexpr auto operator<=>(Address, Address) = default;

 private:
  static constexpr uint64_t kMemberTag = 1;
  static constexpr uint64_t kIpv4Tag = 2;
  static constexpr uint64_t kHostTag = 3;

  constexpr explicit Address(uint64_t bits) : bits_(bits) {}

  uint64_t bits_ = 0;
};

// Where a socket is. Only a protocol that speaks an existing wire format needs to know.
struct Endpoint {
  static Endpoint Ipv4(uint32_t ip, uint16_t port);

  bool is_ipv4() const;
  // In host order. Requires is_ipv4().
  uint32_t ipv4() const;

  friend auto operator<=>(const Endpoint&, const Endpoint&) = default;

  // An IPv6 address in network order. IPv4 is mapped into it, as ::ffff:a.b.c.d.
  std::array<uint8_t, 16> ip{};
  uint16_t port = 0;
};

// Members with consecutive numbers, such as those of one role. It is a forward range, whose iterators may outlive it.
class MemberRange {
 public:
  class Iterator {
   public:
    using iterator_concept = std::forward_iterator_tag;
    using iterator_category = std::input_iterator_tag;
    using value_type = Address;
    using difference_type = std::ptrdiff_t;
    using pointer = void;
    using reference = Address;

    constexpr Iterator() = default;
    constexpr explicit Iterator(uint32_t number) : number_(number) {}
    constexpr Address operator*() const { return Address::Member(number_); }
    constexpr Iterator& operator++() {
      ++number_;
      return *this;
    }
    constexpr Iterator operator++(int) { return Iterator(number_++); }
    friend constexpr bool operator==(Iterator, Iterator) = default;

   private:
    uint32_t number_ = 0;
  };

  constexpr MemberRange() = default;
  constexpr MemberRange(uint32_t first, uint32_t size) : first_(first), size_(size) {}

  constexpr uint32_t size() const { return size_; }
  constexpr bool empty() const { return size_ == 0; }
  constexpr Address operator[](uint64_t index) const { return Address::Member(first_ + static_cast<uint32_t>(index)); }
  constexpr bool contains(Address address) const { return address.is_member() && address.member() - first_ < size_; }
  constexpr Iterator begin() const { return Iterator(first_); }
  constexpr Iterator end() const { return Iterator(first_ + size_); }

 private:
  uint32_t first_ = 0;
  uint32_t size_ = 0;
};

// A member, and the key that its role declares for it.
struct KeyedMember {
  uint64_t key;
  Address member;
};

// Writes "#7", "192.0.2.1:6881", "host" or "nobody".
std::ostream& operator<<(std::ostream& out, Address address);
// Writes "192.0.2.1:6881" or "[::1]:6881".
std::ostream& operator<<(std::ostream& out, const Endpoint& endpoint);

}  // namespace manyways

template <>
inline constexpr bool std::ranges::enable_borrowed_range<manyways::MemberRange> = true;

template <>
struct std::hash<manyways::Address> {
  size_t operator()(manyways::Address address) const noexcept { return address.bits(); }
};
