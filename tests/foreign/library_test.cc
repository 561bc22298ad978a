// What a library's own variables and faults come to.

#include <sys/prctl.h>

#include <thread>

#include "tests/foreign/host.h"
#include "tests/foreign/specimen.h"

namespace manyways {
namespace {

using testing::ContainsRegex;
using testing::HasSubstr;

std::string Remember(Hosts& hosts, uint32_t member, const char* word) {
  return hosts.In(member, [&] { return specimen::Remember(word); });
}

TEST(LibraryTest, EachNodeHasItsOwnVariables) {
  Hosts hosts;
  EXPECT_EQ(Remember(hosts, 0, "x"), "1 111 1 2 a first x");
  EXPECT_EQ(Remember(hosts, 1, "y"), "1 111 1 2 a first y");
  EXPECT_EQ(Remember(hosts, 0, "z"), "2 112 2 3 a first x");
  EXPECT_EQ(hosts.In(0, [] { return std::pair(specimen::calls, specimen::InlineCount()); }), std::pair(2, 2));
  EXPECT_EQ(hosts.In(1, [] { return std::pair(specimen::calls, specimen::InlineCount()); }), std::pair(1, 1));
}

TEST(LibraryTest, VariablesStartAfreshWithEachLife) {
  Hosts hosts;
  Remember(hosts, 0, "x");
  Remember(hosts, 1, "y");
  hosts.Restart(Address::Member(0));
  hosts.RunFor(1ms);
  EXPECT_EQ(Remember(hosts, 0, "z"), "1 111 1 2 a first z");
  EXPECT_EQ(Remember(hosts, 1, "y"), "2 112 2 2 a first y");
}

TEST(LibraryTest, PagesOfALargeTableAreTheNodesOwnFromTheirFirstWrite) {
  Hosts hosts;
  const auto add = [&](uint32_t member, int cell, int amount) {
    return hosts.In(member, [&] { return specimen::AddToTable(cell, amount); });
  };
  EXPECT_EQ(add(0, 50'000, 1), 1);
  EXPECT_EQ(add(1, 100'000, 20), 20);
  EXPECT_EQ(add(0, 150'000, 300), 301);
  EXPECT_EQ(add(1, 50'000, 4000), 4020);
}

TEST(LibraryTest, SimulationsOnTwoThreadsTakeTurns) {
  const auto count = [](int& calls) {
    Hosts hosts;
    for (int i = 0; i < 2000; ++i) calls = hosts.In(i % 2, [] { return specimen::Remember("x"), specimen::calls; });
  };
  std::array<int, 2> calls{};
  std::thread other(count, std::ref(calls[1]));
  count(calls[0]);
  other.join();
  EXPECT_EQ(calls, (std::array{1000, 1000}));
}

TEST(LibraryTest, DestructorsOfTasksAndTimersSeeTheirOwnNodesVariables) {
  static int calls_seen = 0;
  struct Witness {
    ~Witness() { calls_seen += specimen::calls; }
  };
  Hosts hosts;
  Remember(hosts, 0, "x");
  hosts.In(0, [] {
    Node::After(1h, [witness = std::make_shared<Witness>()] {});
    return Node::Spawn([]() -> Task<> {
      const Witness witness;
      co_await Node::Sleep(1h);
    });
  });
  for (int i = 0; i < 5; ++i) Remember(hosts, 1, "y");
  hosts.Crash(Address::Member(0));
  EXPECT_EQ(calls_seen, 2);
}

TEST(LibraryTest, WhatAnActionReturnsOutlivesTheNode) {
  Hosts hosts;
  std::string kept;
  hosts.Act<Host>(Address::Member(0), [&](Host& /*host*/) { kept = specimen::Remember("a word of some length"); });
  hosts.Crash(Address::Member(0));
  EXPECT_EQ(kept, "1 111 1 2 a first a word of some length");
}

TEST(LibraryTest, AFailureNamesTheCallAndItsCaller) {
  EXPECT_THAT(FailureOf(specimen::StartThread),
              HasSubstr("foreign code called pthread_create, but threads are not supported; in specimen::StartThread"));
  EXPECT_THAT(FailureOf(specimen::FailAssertion), ContainsRegex("`calls < 0` at .*specimen.cc:[0-9]+ has failed"));
  EXPECT_THAT(FailureOf(specimen::FreeTwice), ContainsRegex("called free, .*freed already.*; in specimen::FreeTwice"));
}

TEST(LibraryTest, AFaultEndsTheRunAndNotTheProcess) {
  EXPECT_THAT(FailureOf(specimen::FollowNullPointer),
              ContainsRegex("SIGSEGV.*null pointer; in specimen::FollowNullPointer"));
  EXPECT_THAT(FailureOf(specimen::CallNullPointer),
              HasSubstr("by calling a bad pointer; in specimen::CallNullPointer"));
  EXPECT_THAT(FailureOf(specimen::OverflowStack), ContainsRegex("SIGSEGV.*; in specimen::OverflowStack"));
}

TEST(LibraryTest, ASystemCallThatNoHookSeesIsStoppedToo) {
  bool has_dispatch = false;
  std::thread([&] { has_dispatch = prctl(PR_SET_SYSCALL_USER_DISPATCH, PR_SYS_DISPATCH_OFF, 0, 0, 0) == 0; }).join();
  if (!has_dispatch) GTEST_SKIP() << "this kernel has no syscall user dispatch";
  EXPECT_THAT(
      FailureOf(specimen::MakeSymbolicLink),
      ContainsRegex("system call [0-9]+ is not supported; in symlink .libc.so.6., called from specimen::MakeSym"));
}

}  // namespace
}  // namespace manyways
