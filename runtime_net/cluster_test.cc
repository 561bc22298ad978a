#include "runtime_net/cluster.h"

#include <gtest/gtest.h>

#include <string>
#include <utility>
#include <vector>

#include "base/refusal.h"
#include "runtime_net/io/sockets.h"

namespace manyways {
namespace {

using Members = std::vector<uint32_t>;

std::string RefusalOfFile(const std::string& text, const std::string& host = "a") {
  return RefusalOf([&] { Cluster::Parse(text, "c.txtpb", host, {4}); });
}

TEST(ClusterTest, AloneEveryMemberIsOursOnLoopback) {
  const Cluster cluster = Cluster::Alone(3);
  EXPECT_EQ(cluster.own_members(), (Members{0, 1, 2}));
  EXPECT_EQ(cluster.own().ip, Endpoint::Ipv4(0x7f000001, 0));
}

TEST(ClusterTest, HostsWithoutAListShareWhatRemains) {
  const std::string text = R"(hosts { name: "a" port: 100 }
                              hosts { name: "b" port: 200 members: "7, 1-2" }
                              hosts { name: "c" port: 300 address: "127.0.0.9" })";
  const Cluster cluster = Cluster::Parse(text, "c.txtpb", "c", {8});
  EXPECT_EQ(cluster.hosts[0].members, (Members{0, 3, 4}));
  EXPECT_EQ(cluster.hosts[1].members, (Members{1, 2, 7}));
  EXPECT_EQ(cluster.own_members(), (Members{5, 6}));
  EXPECT_EQ(cluster.own().ip, Endpoint::Ipv4(0x7f000009, 0));
}

TEST(ClusterTest, TakesIpv6AndTheLastPort) {
  const Cluster cluster = Cluster::Parse("hosts { name: 'a' address: '::1' port: 65534 }", "c", "a", {2});
  EXPECT_FALSE(cluster.own().ip.is_ipv4());
  EXPECT_TRUE(IsLoopback(cluster.own().ip));
}

TEST(ClusterTest, AMemberMayHaveNoHost) {
  const Cluster cluster = Cluster::Parse("hosts { name: 'a' port: 1 members: '0-2' }", "c", "a", {4});
  EXPECT_EQ(cluster.members, 4);
  EXPECT_FALSE(cluster.IsWhole());
}

TEST(ClusterTest, AHigherNumberAddsMembersAndMovesNone) {
  const std::string text =
      "hosts { name: 'a' port: 1 } hosts { name: 'b' port: 11 } hosts { name: 'c' port: 21 members: '5' }";
  const Cluster cluster = Cluster::Parse(text, "c", "b", {4});
  EXPECT_EQ(cluster.members, 6);
  EXPECT_EQ(cluster.own_members(), (Members{2, 3}));
  EXPECT_EQ(RefusalOf([&] { Cluster::Parse(text, "c", "b", {.members = 4, .can_grow = false}); }),
            "c:1: hosts[2].members: there is no member 5; the scenario has 4, and with churn it cannot grow");
}

TEST(ClusterTest, ARunningHostRefusesWhatWouldNeedOtherSockets) {
  const Cluster running = Cluster::Parse("hosts { name: 'a' port: 1 members: '0' }", "c", "a", {2});
  const auto refusal = [&](const std::string& text) {
    return RefusalOf([&] { running.ParseAgain("\n" + text, "c", Endpoint::Ipv4(0x7f000001, 1)); });
  };
  const std::string cause = ": cannot change while this host runs; restart it";
  EXPECT_EQ(refusal("hosts { name: 'b' port: 5 members: '1' } hosts { name: 'a' port: 1 }"), "accepted");
  EXPECT_EQ(refusal("hosts { name: 'a' port: 1 members: '0-1' }"), "c:2: hosts[0].members" + cause);
  EXPECT_EQ(refusal("hosts { name: 'a' port: 2 members: '0' }"), "c:2: hosts[0].port" + cause);
  EXPECT_EQ(refusal("hosts { name: 'a' port: 1 members: '0' address: '127.0.0.2' }"), "c:2: hosts[0].address" + cause);
  EXPECT_EQ(refusal("hosts { name: 'a' port: 1 members: '0' listen_port: 2 }"), "c:2: hosts[0].listen_port" + cause);
  EXPECT_EQ(refusal("hosts { name: 'b' port: 1 }"), "c: no longer has this host, a; to remove a host, stop it");
}

TEST(ClusterTest, AHostThatListensElsewhereMayChangeItsAddressWhileItRuns) {
  const std::string front = "hosts { name: 'a' listen_address: '0.0.0.0' listen_port: 9 ";
  const Cluster running = Cluster::Parse(front + "address: '192.0.2.1' port: 1 }", "c", "a", {1});
  EXPECT_EQ(running.ParseAgain(front + "address: '192.0.2.2' port: 2 }", "c", Endpoint::Ipv4(0, 9)).own().port, 2);
}

TEST(ClusterTest, AMistakeInAHostIsNamedWithItsLine) {
  const std::string bad_list = R"(members: must be numbers and ranges, as in "0-7,12")";
  const std::vector<std::pair<std::string, std::string>> second_hosts = {
      {"name: 'a' port: 200", R"(name: "a" is used twice)"},
      {"name: 'b/c' port: 200", "name: must be made of letters, digits, '.', '_' and '-'"},
      {"name: 'b'", "port: is missing"},
      {"name: 'b' port: 101", "port: port 101 is also one of host a's"},
      {"name: 'b' port: 65535", "port: its members' ports run past 65535"},
      {"name: 'b' port: 200 members: '3-2'", bad_list},
      {"name: 'b' port: 200 members: '2-'", bad_list},
      {"name: 'b' port: 200 members: '2;3'", bad_list},
      {"name: 'b' port: 200 members: '2-65536'", "members: a member's number must be below 65536"},
      {"name: 'b' port: 200 listen_port: 65535", "listen_port: its members' ports run past 65535"},
      {"name: 'b' port: 200 listen_address: 'b'", R"(listen_address: "b" is not an IPv4 or IPv6 address)"},
      {"name: 'b' port: 200 listen_address: '::'", "listen_address: IPv4 and IPv6 cannot be mixed"},
      {"name: 'b' port: 200 members: '1-3'", "members: member 1 is listed twice"},
      {"name: 'b' port: 200 address: '127.1'",
       R"(address: "127.1" is neither a machine's name nor an IPv4 or IPv6 address)"},
      {"name: 'b' port: 200 address: 'b:200'",
       R"(address: "b:200" is neither a machine's name nor an IPv4 or IPv6 address)"},
      {"name: 'b' port: 200 address: 'fe80::1'", "address: must be one that the other hosts can send to"},
      {"name: 'b' port: 200 address: '0.0.0.0'", "address: must be one that the other hosts can send to"},
      {"name: 'b' port: 200 address: '::1'", "address: IPv4 and IPv6 cannot be mixed"},
      {"name: 'b' port: 200 address: '192.0.2.1'",
       "address: 127.0.0.1:100 and 192.0.2.1:200 cannot reach each other, since just one is on loopback"},
  };
  for (const auto& [fields, cause] : second_hosts) {
    EXPECT_EQ(RefusalOfFile("hosts { name: 'a' port: 100 members: '0-1' }\nhosts { " + fields + " }"),
              "c.txtpb:2: hosts[1]." + cause);
  }
}

TEST(ClusterTest, ThisProcessNeedsAHost) {
  EXPECT_EQ(RefusalOfFile(""), "c.txtpb: lists no hosts");
  EXPECT_EQ(RefusalOfFile("hosts { name: 'north' port: 1 }", "nort"),
            R"(--host: c.txtpb has no host "nort"; did you mean "north"?)");
}

}  // namespace
}  // namespace manyways
