// It is linked with each driver.

#include "runtime_net/service.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <filesystem>
#include <fstream>
#include <future>
#include <iterator>
#include <set>
#include <string>
#include <thread>
#include <vector>

#include "runtime_core/errors.h"

namespace manyways {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

constexpr Address kFirst = Address::Member(0);
constexpr Duration kPatience = 1min;

struct Increment {};
struct Forward {};
struct Ignore {};
struct Total {
  uint64_t value;
};

class Adder : public Node {
 public:
  using Messages = MessageList<Increment, Forward, Ignore>;

  Total On(Address /*from*/, const Increment& /*increment*/) {
    Disk::AppendToLog("totals", Total{++total_});
    return {total_};
  }
  Task<Result<Total>> On(Address /*from*/, const Forward& /*forward*/) {
    co_return co_await CallReliably<Total>(Members()[1], Increment{}, 100ms);
  }
  void On(Address /*from*/, const Ignore& /*ignore*/) {}

 private:
  uint64_t total_ = Disk::ReadLog<Total>("totals").size();
};

Protocol SummingProtocol(std::string_view name = "adder") { return Protocol(name).AddRole<Adder>("adder"); }

std::string NewFolder() {
  std::string path = testing::TempDir() + "/XXXXXX";
  return mkdtemp(path.data());
}

uint64_t Incremented(Service& service) {
  return service.Ask<Total>(kFirst, Increment{}, kPatience).get().value_or(Total{0}).value;
}

ptrdiff_t OpenDescriptors() { return std::distance(std::filesystem::directory_iterator("/proc/self/fd"), {}); }

TEST(ServiceTest, AnswersEveryThreadsRequestsInTheirOrder) {
  Service service(SummingProtocol(), {.scenario = "nodes: 1", .deployment = {.disk = NewFolder()}});
  const auto ask_often = [&service] {
    std::vector<std::future<Result<Total>>> replies(500);
    for (auto& reply : replies) reply = service.Ask<Total>(kFirst, Increment{}, kPatience);
    std::vector<uint64_t> totals;
    totals.reserve(replies.size());
    for (auto& reply : replies) totals.push_back(reply.get().value_or(Total{0}).value);
    return totals;
  };
  std::set<uint64_t> all;
  for (auto& thread :
       std::array{std::async(std::launch::async, ask_often), std::async(std::launch::async, ask_often)}) {
    const std::vector<uint64_t> totals = thread.get();
    EXPECT_TRUE(std::ranges::is_sorted(totals));
    all.insert(totals.begin(), totals.end());
  }
  EXPECT_EQ(all.size(), 1000);
  EXPECT_EQ(*all.rbegin(), 1000);
  EXPECT_EQ(service.Stop().events, 1001);
}

TEST(ServiceTest, ARequestEndsWithoutAReplyIfTheNodeIsDownOrSilentOrTheServiceStops) {
  Service service(SummingProtocol(), {.scenario = "nodes: 2 schedule { at: '1h' join: 1 }"});
  EXPECT_FALSE(service.Ask<Total>(Address::Member(1), Increment{}, 1h).get());
  EXPECT_FALSE(service.Ask<Total>(kFirst, Ignore{}, 1ms).get());
  EXPECT_FALSE(service.Ask<Ignore>(kFirst, Increment{}, kPatience).get()) << "the reply has another type";
  EXPECT_THROW(service.Ask<Total>(Address::Member(2), Increment{}, 1h), std::invalid_argument);

  auto open = service.Ask<Total>(kFirst, Ignore{}, Duration::max());
  EXPECT_TRUE(service.IsRunning());
  EXPECT_TRUE(service.Stop().interrupted);
  EXPECT_FALSE(service.IsRunning());
  EXPECT_FALSE(open.get());
  EXPECT_FALSE(service.Ask<Total>(kFirst, Increment{}, 1h).get());
}

TEST(ServiceTest, ACallbackThatRetriesSeesThatTheServiceHasEnded) {
  Service service(SummingProtocol(), {.scenario = "nodes: 1"});
  bool was_running = true;
  service.Ask<Total>(kFirst, Ignore{}, 1h, [&](const Result<Total>& /*none*/) { was_running = service.IsRunning(); });
  service.Stop();
  EXPECT_FALSE(was_running);
}

TEST(ServiceTest, RunsUntilItIsStoppedUnlessTheScenarioHasAnEnd) {
  EXPECT_EQ(Service(SummingProtocol(), {.scenario = "duration: '20ms'"}).Wait().simulated, 20ms);
  EXPECT_EQ(Service(SummingProtocol(), {.overrides = "duration=10ms"}).Wait().simulated, 10ms);
}

TEST(ServiceTest, ADiskServesOneProcessAndOneProtocol) {
  const Service::Options options{.scenario = "nodes: 1", .deployment = {.disk = NewFolder()}};
  {
    const Service first(SummingProtocol(), options);
    EXPECT_THAT([&] { Service(SummingProtocol(), options); },
                ThrowsMessage<EnvironmentError>(HasSubstr("member-0: another process is using this disk")));
  }
  EXPECT_THAT([&] { Service(SummingProtocol("other"), options); },
              ThrowsMessage<InputError>(HasSubstr("this disk is not of the protocol other")));
}

TEST(ServiceTest, ADiskThatFailsEndsTheServiceAndWhatDependedOnItIsNeverSent) {
  const std::string folder = NewFolder();
  Service service(SummingProtocol(), {.scenario = "nodes: 1", .deployment = {.disk = folder}});
  std::filesystem::create_symlink("/dev/full", folder + "/member-0/totals");
  EXPECT_EQ(Incremented(service), 0);
  EXPECT_THAT([&] { service.Wait(); },
              ThrowsMessage<EnvironmentError>(HasSubstr("totals: cannot write: No space left on device")));
}

TEST(ServiceTest, ServicesComeAndGoWithoutLeakingADescriptorOrLosingAWrite) {
  const Service::Options options{.scenario = "nodes: 2", .deployment = {.disk = NewFolder()}};
  ptrdiff_t after_first = 0;
  for (uint64_t life = 1; life <= 20; ++life) {
    {
      Service service(SummingProtocol(), options);
      service.Ask<Total>(kFirst, Forward{}, 100ms).get();
      ASSERT_EQ(Incremented(service), life);
    }
    if (life == 1) after_first = OpenDescriptors();  // libuv keeps two for the whole process.
  }
  EXPECT_EQ(OpenDescriptors(), after_first);
}

TEST(ServiceTest, ItReadsItsClusterFileAgainAndKeepsTheOldOneIfThatIsBad) {
  const std::string file = NewFolder() + "/cluster.txtpb";
  const auto free_port = [] { return Service(SummingProtocol(), {.scenario = "nodes: 1"}).EndpointOf(kFirst).port; };
  const std::string first = "hosts { name: 'a' members: '0' port: " + std::to_string(free_port()) + " }\n";
  std::ofstream(file) << first;
  Service a(SummingProtocol(), {.scenario = "nodes: 1", .deployment = {.cluster = file, .host = "a"}});

  const uint16_t port = free_port();
  std::ofstream(file) << first << "hosts { name: 'b' members: '1' port: " << port << " }";
  Service b(SummingProtocol(), {.scenario = "nodes: 1", .deployment = {.cluster = file, .host = "b"}});
  a.ReloadCluster();
  EXPECT_EQ(a.EndpointOf(Address::Member(1)).port, port);

  std::ofstream(file) << first << "hosts { name: 'b' }";
  EXPECT_THAT([&] { a.ReloadCluster(); }, ThrowsMessage<InputError>(HasSubstr("cluster.txtpb:2: hosts[1].port")));
  Result<Total> forwarded;
  for (int tries = 0; tries < 50 && !forwarded; ++tries) forwarded = a.Ask<Total>(kFirst, Forward{}, 1s).get();
  EXPECT_TRUE(forwarded);
  // ThreadSanitizer does not see libuv close a descriptor, and would take its reuse by the other service for a race.
  a.Stop();
  b.Stop();
}

}  // namespace
}  // namespace manyways
