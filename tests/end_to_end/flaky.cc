// Roles that go wrong for some seeds or after some faults, for the tests of sweeps, shrinking and determinism.

#include <unistd.h>

#include <csignal>
#include <cstdint>
#include <cstdlib>
#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

#include "api/manyways.h"

namespace flaky {

using namespace std::chrono_literals;
using manyways::Address;
using manyways::MessageList;

struct Number {
  uint64_t value;
};
struct Broken {};

// What it does after a second depends on the seed, and it says so first.
class Gambler : public manyways::Node {
 public:
  void OnStart() override {
    const uint64_t luck = Random().Below(8);
    Log() << "luck " << luck;
    After(1s, [luck] {
      if (luck == 0) std::raise(SIGSEGV);
      if (luck == 1) throw std::runtime_error("bad luck");
      if (luck == 2) Publish(Broken{});
      if (luck == 3) std::quick_exit(0);
      if (luck == 4) std::raise(SIGSTOP);
    });
  }
};

// A run takes `kPauses` hundredths of a real second, and with seed 3, a storm makes that hours.
template <int kPauses>
class Dawdler : public manyways::Node {
 public:
  void OnStart() override {
    for (int i = 0; i < kPauses; ++i) After(i * 1s, [] { usleep(10'000); });
    if (Seed() == 3) Every(1us, [] { usleep(1); });
  }
};

class Glutton : public manyways::Node {
 public:
  void OnStart() override {
    hoard_.assign(200 << 20, 'x');
    Every(1ns, [] {});
  }

 private:
  std::string hoard_;
};

// Breaks in its third life, if its first two were long enough to count.
class Fragile : public manyways::Node {
 public:
  void OnStart() override {
    const uint64_t lives = manyways::Disk::Load<Number>("lives").value_or(Number{0}).value;
    if (lives == 2) Publish(Broken{});
    manyways::Disk::Save("lives", Number{lives + 1});
  }
};

// Its third timer gives away which process it is.
template <bool kToObservers>
class Leaky : public manyways::Node {
 public:
  void OnStart() override {
    for (const auto delay : {1s, 2s}) After(delay, [] { Send(Address(), Number{1}); });
    After(3s, [] { kToObservers ? Publish(Secret()) : Send(Address(), Secret()); });
  }

 private:
  static Number Secret() { return {static_cast<uint64_t>(getpid())}; }
};

// Sends what `kDraw` gives, once.
template <uint64_t (*kDraw)()>
class Teller : public manyways::Node {
 public:
  void OnStart() override {
    After(1s, [] { Send(Address(), Number{kDraw()}); });
  }
};

uint64_t FromRand() {
  return std::rand();
}  // NOLINT(concurrency-mt-unsafe,cert-msc30-c,cert-msc50-cpp): it is the bug.
uint64_t FromCounter() {
  static uint64_t count = 0;
  return ++count;
}

// The last of these blocks has never been used, so it has zeros in every process unless it is filled on purpose.
uint64_t FromUnwrittenMemory() {
  std::vector<std::unique_ptr<volatile uint64_t[]>> blocks(10'000);
  for (auto& block : blocks) block.reset(new uint64_t[20]);
  return blocks.back()[10];  // NOLINT(clang-analyzer-core.uninitialized.UndefReturn): it is the bug.
}

// Each run sets this global afresh, so only the order of the nodes shows it.
uint64_t last_to_start = 0;
uint64_t FromLastToStart() { return last_to_start; }

class Overwriter : public Teller<FromLastToStart> {
 public:
  Overwriter() { last_to_start = Self().member(); }
};

class Sum : public manyways::Observer {
 public:
  using Facts = MessageList<Number>;

  void On(Address /*node*/, const Number& number) { Report("secret", static_cast<double>(number.value)); }
};

template <typename Fact, bool kIsWanted>
class Seen : public manyways::Property {
 public:
  using Facts = MessageList<Fact>;

  void On(Address /*node*/, const Fact& /*fact*/) { is_seen_ = true; }
  bool Holds() const override { return is_seen_ == kIsWanted; }

 private:
  bool is_seen_ = false;
};

}  // namespace flaky

manyways::Protocol manyways::DefineProtocol() {
  return Protocol("flaky")
      .AddRole<flaky::Gambler>("gambler")
      .AddRole<flaky::Dawdler<0>>("brisk")
      .AddRole<flaky::Dawdler<150>>("slow")
      .AddRole<flaky::Glutton>("glutton")
      .AddRole<flaky::Fragile>("fragile")
      .AddRole<flaky::Leaky<false>>("leaks_to_nodes")
      .AddRole<flaky::Leaky<true>>("leaks_to_observers")
      .AddRole<flaky::Teller<flaky::FromRand>>("calls_rand")
      .AddRole<flaky::Teller<flaky::FromCounter>>("counts_in_a_static")
      .AddRole<flaky::Teller<flaky::FromUnwrittenMemory>>("reads_unwritten_memory")
      .AddRole<flaky::Overwriter>("overwrites_a_global")
      .AddObserver<flaky::Sum>()
      .Always<flaky::Seen<flaky::Broken, false>>("whole")
      .Sometimes<flaky::Seen<flaky::Broken, true>>("broke")
      .Sometimes<flaky::Seen<flaky::Number, true>>("leaked");
}
