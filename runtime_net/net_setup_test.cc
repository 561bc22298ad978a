#include "runtime_net/net_setup.h"

#include <gtest/gtest.h>

#include "api/manyways.h"

namespace manyways {
namespace {

constexpr uint32_t kLoopback = 0x7f000001;
constexpr uint32_t kDocumentation = 0xc0000201;  // 192.0.2.1

class Idle : public Node {};

bool CanReach(uint32_t own_ip, const Endpoint& to) {
  const Scenario scenario(Protocol("idle").AddRole<Idle>("idle"), {.text = "nodes: 1"});
  Cluster cluster = Cluster::Alone(1);
  cluster.hosts[0].ip = Endpoint::Ipv4(own_ip, 0);
  AddressBook addresses;
  HostFinder hosts(cluster, addresses);
  addresses.SetSocket(0, Endpoint::Ipv4(own_ip, 7000));
  const Roster roster(scenario);
  return NetSetup{roster, cluster, addresses, hosts, *MakeDriver()}.CanReach(0, to);
}

TEST(NetSetupTest, ANodeOnLoopbackSendsNowhereElse) {
  EXPECT_TRUE(CanReach(kLoopback, Endpoint::Ipv4(kLoopback + 1, 9)));
  EXPECT_FALSE(CanReach(kLoopback, Endpoint::Ipv4(kDocumentation, 9)));
  EXPECT_FALSE(CanReach(kLoopback, Endpoint::Ipv4(kLoopback, 0)));
}

TEST(NetSetupTest, ANodeThatWasPlacedElsewhereMay) {
  EXPECT_TRUE(CanReach(kDocumentation + 1, Endpoint::Ipv4(kDocumentation, 9)));
}

}  // namespace
}  // namespace manyways
