#include "runtime_net/host_finder.h"

#include <gtest/gtest.h>

#include <future>
#include <map>
#include <memory>
#include <mutex>
#include <stdexcept>
#include <string>
#include <thread>
#include <vector>

#include "base/errors.h"
#include "runtime_net/address_choice.h"
#include "runtime_net/io/sockets.h"

namespace manyways {
namespace {

// Stands in for the system's resolver. A lookup's thread may outlive the test, so it shares the names.
class Directory {
 public:
  void Set(const std::string& name, const std::vector<std::string>& addresses) {
    const std::scoped_lock lock(shared_->mutex);
    shared_->names[name].clear();
    for (const std::string& text : addresses) shared_->names[name].push_back(ParseIp(text).value_or(Endpoint()));
  }
  int lookups() const {
    const std::scoped_lock lock(shared_->mutex);
    return shared_->lookups;
  }
  Resolver resolver() const {
    return [shared = shared_](const std::string& name) {
      const std::scoped_lock lock(shared->mutex);
      ++shared->lookups;
      if (!shared->names.contains(name)) throw std::runtime_error("no such name");
      return shared->names[name];
    };
  }

 private:
  struct Shared {
    std::mutex mutex;
    std::map<std::string, std::vector<Endpoint>> names;
    int lookups = 0;
  };

  std::shared_ptr<Shared> shared_ = std::make_shared<Shared>();
};

std::string FileWith(const std::string& a, const std::string& b) {
  return "hosts { name: 'a' address: '" + a + "' port: 1 }\nhosts { name: 'b' address: '" + b + "' port: 2 }";
}

class HostFinderTest : public testing::Test {
 protected:
  void Start(const std::string& a, const std::string& b) {
    book_ = std::make_unique<AddressBook>();
    finder_ = std::make_unique<HostFinder>(Cluster::Parse(FileWith(a, b), "c.txtpb", "a", {2}), *book_,
                                           directory_.resolver());
    book_->ForgetChanges();
  }
  void Reload(const std::string& text) {
    finder_->Adopt(finder_->cluster().ParseAgain(text, "c.txtpb", finder_->listening()));
  }
  std::string Place(uint32_t member) const { return testing::PrintToString((*book_)[member].endpoint); }
  // The finder's time passes much faster than the real one, in which the lookups run.
  bool RunUntilAt(uint32_t member, const std::string& place) {
    for (int step = 0; step < 60'000 && Place(member) != place; ++step) {
      finder_->Advance(now_ += 100ms);
      std::this_thread::sleep_for(1ms);
    }
    return Place(member) == place;
  }

  Directory directory_;
  std::unique_ptr<AddressBook> book_;
  std::unique_ptr<HostFinder> finder_;
  Time now_;
};

TEST_F(HostFinderTest, ANameStandsForItsLeastAddressOfTheFamilyThatAllHostsHave) {
  directory_.Set("both.test", {"2001:db8::1", "192.0.2.9", "127.0.1.1", "192.0.2.1"});
  directory_.Set("new.test", {"2001:db8::2"});
  const std::map<std::string, std::string> places_beside = {{"192.0.2.2", "192.0.2.1:1"},
                                                            {"both.test", "192.0.2.1:1"},
                                                            {"new.test", "[2001:db8::1]:1"},
                                                            {"127.0.0.1", "127.0.1.1:1"},
                                                            {"gone.test", "192.0.2.1:1"}};
  for (const auto& [other, place] : places_beside) {
    Start("both.test", other);
    EXPECT_EQ(Place(0), place) << other;
  }
}

TEST_F(HostFinderTest, OnlyItsOwnNameKeepsAHostFromStarting) {
  EXPECT_THROW(Start("gone.test", "192.0.2.2"), EnvironmentError);
  Start("192.0.2.1", "late.test");
  EXPECT_EQ((*book_)[1].endpoint, Endpoint());
  directory_.Set("late.test", {"192.0.2.2"});
  EXPECT_TRUE(RunUntilAt(1, "192.0.2.2:2"));
  EXPECT_EQ(book_->TakeChange().value_or(MembersChanged()).members_size(), 1);
  EXPECT_FALSE(book_->TakeChange());
}

TEST_F(HostFinderTest, ANameIsLookedUpAgainOnlyWhenItsHostIsSilent) {
  directory_.Set("b.test", {"192.0.2.2"});
  Start("192.0.2.1", "b.test");
  directory_.Set("b.test", {"192.0.2.3"});
  for (int step = 0; step < 100; ++step) {
    finder_->NoteSent(Address::Member(1));
    finder_->Advance(now_ += 500ms);
    finder_->NoteHeard(Address::Member(1));
  }
  EXPECT_EQ(directory_.lookups(), 1);
  finder_->NoteSent(Address::Member(1));
  EXPECT_TRUE(RunUntilAt(1, "192.0.2.3:2"));
}

TEST_F(HostFinderTest, ALearntAddressStaysUntilTheFileSaysSomethingNew) {
  Start("192.0.2.1", "192.0.2.2");
  book_->Move(1, Endpoint::Ipv4(0xc0000209, 9));
  Reload(FileWith("192.0.2.1", "192.0.2.2") + "hosts { name: 'c' address: '192.0.2.3' port: 3 members: '2' }");
  EXPECT_EQ(Place(1), "192.0.2.9:9");
  EXPECT_EQ(Place(2), "192.0.2.3:3");
  Reload(FileWith("192.0.2.1", "192.0.2.4"));
  EXPECT_EQ(Place(1), "192.0.2.4:2");
  EXPECT_EQ(book_->size(), 3);
  EXPECT_FALSE(book_->HasHost(2));
}

TEST(AddressChoiceTest, DebiansOwnAddressIsUsedOnlyIfAllHostsAreOnThisMachine) {
  const std::vector<Endpoint> debians = {Endpoint::Ipv4(0x7f000101, 0)};
  const auto listening_beside = [&](const std::string& other, const std::vector<Endpoint>& addresses) {
    const Cluster cluster = Cluster::Parse(FileWith("own.test", other), "c.txtpb", "a", {2});
    return testing::PrintToString(ChooseListening(cluster, std::vector{debians, addresses}));
  };
  EXPECT_EQ(listening_beside("far.test", {Endpoint::Ipv4(0xc0000202, 0)}), "0.0.0.0:1");
  EXPECT_EQ(listening_beside("2001:db8::2", {ParseIp("2001:db8::2").value_or(Endpoint())}), "[::]:1");
  EXPECT_EQ(listening_beside("gone.test", {}), "0.0.0.0:1");
  EXPECT_EQ(listening_beside("own.test", debians), "127.0.1.1:1");
  EXPECT_EQ(listening_beside("localhost", {Endpoint::Ipv4(0x7f000001, 0)}), "127.0.1.1:1");
}

TEST(NameLookupsTest, AResolverThatHangsHoldsUpNeitherOtherNamesNorTheEnd) {
  std::promise<void> release;
  {
    NameLookups lookups([released = release.get_future().share()](const std::string& name) {
      if (name == "slow.test") released.wait();
      return std::vector{Endpoint::Ipv4(0xc0000201, 0)};
    });
    lookups.Begin("slow.test");
    lookups.Begin("quick.test");
    std::vector<NameLookups::Result> results;
    while (results.empty()) results = lookups.Take(10ms);
    ASSERT_EQ(results.size(), 1);
    EXPECT_EQ(results[0].name, "quick.test");
  }
  release.set_value();
}

}  // namespace
}  // namespace manyways
