// Random numbers. Those that are meant to be secret are the node's SecureBytes(), and the others its Random().

#include <sys/types.h>

#include <cstdint>

#include "api/foreign/internal/devices.h"
#include "api/foreign/libc/hook.h"
#include "api/hash.h"
#include "api/node.h"

namespace manyways::internal::foreign {
namespace {

RandomStream& Generator(Process& process) {
  return process.libc.seeded_random ? *process.libc.seeded_random : Node::Random();
}

// Code may rely on equal seeds giving equal numbers, also on other nodes. They still differ from one run to the next.
int Seed(Process& process, uint64_t seed) {
  process.libc.seeded_random = RandomStream(Hash(Node::Seed(), seed));
  return 0;
}

int Draw31Bits(Process& process) { return static_cast<int>(Generator(process).Bits() >> 33); }

ssize_t Fill(void* buffer, size_t size) {
  FillWithEntropy({static_cast<char*>(buffer), size});
  return static_cast<ssize_t>(size);
}

template <typename Number>
Number Entropy() {
  Number number = 0;
  Fill(&number, sizeof number);
  return number;
}

}  // namespace

MANYWAYS_HOOK(int, rand, (), (), Draw31Bits(process))
MANYWAYS_HOOK(long, random, (), (), Draw31Bits(process))
MANYWAYS_HOOK(long, lrand48, (), (), Draw31Bits(process))
MANYWAYS_HOOK(long, mrand48, (), (), static_cast<int32_t>(Generator(process).Bits()))
MANYWAYS_HOOK(double, drand48, (), (), Generator(process).Fraction())
MANYWAYS_HOOK(void, srand, (unsigned seed), (seed), Seed(process, seed))
MANYWAYS_HOOK(void, srandom, (unsigned seed), (seed), Seed(process, seed))
MANYWAYS_HOOK(void, srand48, (long seed), (seed), Seed(process, seed))

MANYWAYS_HOOK(ssize_t, getrandom, (void* buffer, size_t size, unsigned flags), (buffer, size, flags),
              Fill(buffer, size))
MANYWAYS_SYSTEM_HOOK(int, getentropy, (void* buffer, size_t size), (buffer, size),
                     size > 256 ? -EIO : Fill(buffer, size) * 0)
MANYWAYS_HOOK(uint32_t, arc4random, (), (), Entropy<uint32_t>())
MANYWAYS_HOOK(void, arc4random_buf, (void* buffer, size_t size), (buffer, size), Fill(buffer, size))
MANYWAYS_HOOK(uint32_t, arc4random_uniform, (uint32_t bound), (bound), bound > 0 ? Entropy<uint64_t>() % bound : 0)

// These are _M_init(), _M_fini(), _M_getval() and _M_getentropy() of std::random_device, which would ask the CPU
// itself.
MANYWAYS_HOOK(void, _ZNSt13random_device7_M_initERKNSt7__cxx1112basic_stringIcSt11char_traitsIcESaIcEEE,
              (void* device, const void* token), (device, token), 0)
MANYWAYS_HOOK(void, _ZNSt13random_device7_M_finiEv, (void* device), (device), 0)
MANYWAYS_HOOK(uint32_t, _ZNSt13random_device9_M_getvalEv, (void* device), (device), Entropy<uint32_t>())
MANYWAYS_HOOK(double, _ZNKSt13random_device13_M_getentropyEv, (const void* device), (device), 32)

}  // namespace manyways::internal::foreign
