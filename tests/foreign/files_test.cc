#include <dirent.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <filesystem>
#include <fstream>
#include <map>
#include <set>
#include <sstream>

#include "tests/foreign/host.h"

namespace manyways {
namespace {

using testing::ElementsAre;

std::string Contents(const std::string& path) {
  std::ifstream file(path);
  return file ? (std::ostringstream() << file.rdbuf()).str() : "none";
}

// Makes random calls on a few paths below `root`, and returns their results.
std::string RandomCalls(const std::string& root, uint64_t seed) {
  constexpr std::array kPaths = {"/a", "/.b c", "/d", "/d/--2f", "/d/e-"};
  constexpr std::array kFlags = {O_RDONLY, O_RDWR | O_CREAT, O_WRONLY | O_CREAT | O_TRUNC, O_RDWR | O_CREAT | O_APPEND,
                                 O_RDWR | O_CREAT | O_EXCL};
  RandomStream random(seed);
  std::array files = {-1, -1, -1};
  std::ostringstream results;
  for (int step = 0; step < 300; ++step) {
    const std::string path = root + random.Pick(kPaths);
    const std::string other = root + random.Pick(kPaths);
    int& file = random.Pick(files);
    const auto offset = static_cast<off_t>(random.Below(40));
    std::string bytes(random.Below(20), static_cast<char>('a' + step % 26));
    const bool is_folder = path == root + "/d";
    struct stat status{};
    long result = 0;
    const uint64_t call = random.Below(12);
    if (call <= 1 && !is_folder)
      result = std::min(file = (close(file), open(path.c_str(), random.Pick(kFlags), 0644)), 0);
    if (call == 2) result = write(file, bytes.data(), bytes.size());
    if (call == 3) result = pwrite(file, bytes.data(), bytes.size(), offset);
    if (call == 4) result = read(file, bytes.data(), bytes.size());
    if (call == 5) result = lseek(file, offset - 20, static_cast<int>(random.Below(3)));
    if (call == 6) result = ftruncate(file, offset);
    if (call == 7) result = fsync(file);
    if (call == 8 && !is_folder && other != root + "/d") result = rename(path.c_str(), other.c_str());
    if (call == 9) result = remove(path.c_str());
    if (call == 10) result = mkdir((root + "/d").c_str(), 0755);
    if (call == 11) result = stat(path.c_str(), &status) < 0 ? -1 : S_ISDIR(status.st_mode) ? 1000 : status.st_size;
    results << call << ": " << (result < 0 ? -errno : result) << ' ' << bytes << '\n';
  }
  for (const int file : files) close(file);
  std::set<std::string> found;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(root)) found.insert(entry.path());
  for (const std::string& path : found)
    results << path.substr(root.size()) << (path.ends_with("/d") ? "" : Contents(path));
  return results.str();
}

TEST(FilesTest, CallsHaveTheResultsThatLinuxGives) {
  for (uint64_t seed = 0; seed < 30; ++seed) {
    const std::string real = testing::TempDir() + "/calls" + std::to_string(seed);
    std::filesystem::create_directory(real);
    ASSERT_EQ(Hosts().In(0, [&] { return RandomCalls("/data", seed); }), RandomCalls(real, seed)) << "seed " << seed;
  }
}

TEST(FilesTest, AreTheNodesDisk) {
  Hosts hosts;
  hosts.In(0, [] {
    std::ofstream("/data/by_stream") << "one " << 1;
    std::FILE* const file = std::fopen("by_stdio", "a");
    std::fprintf(file, "two %d", 2);
    Disk::Replace("by_api", "three");
    return std::fflush(nullptr);
  });
  EXPECT_EQ(hosts.In(0, [] { return *Disk::Read("by_stream") + *Disk::Read("by_stdio") + Contents("by_api"); }),
            "one 1two 2three");
  EXPECT_EQ(hosts.In(1, [] { return Contents("by_stream"); }), "none");
}

TEST(FilesTest, CanBeMadeUnderAFreeNameAndCopied) {
  const auto copy = [] {
    std::string name = "newXXXXXX";
    dprintf(mkstemp(name.data()), "text");
    std::filesystem::copy_file(name, "copy");
    return Contents("copy");
  };
  EXPECT_EQ(Hosts().In(0, copy), "text");
}

// Returns each state in which a crash that comes `delay` after `code` leaves the files "a" and "b".
std::set<std::string> StatesAfterCrash(const std::function<void()>& code, Duration delay,
                                       const std::string& faults = "") {
  std::set<std::string> states;
  for (int seed = 0; seed < 150; ++seed) {
    Hosts hosts("nodes: 1 seed: " + std::to_string(seed) + faults);
    hosts.In(0, [] {
      std::ofstream("a") << "old";
      std::ofstream("b") << "old";
      return fsync(open("b", O_RDONLY));
    });
    hosts.RunFor(1s);
    hosts.In(0, [&] { return code(), 0; });
    hosts.RunFor(delay);
    hosts.Inject("nodes: 0 crash { unsynced: TORN } lasts: '1ms'");
    hosts.RunFor(1s);
    states.insert(hosts.In(0, [] { return Contents("a") + " " + Contents("b"); }));
  }
  return states;
}

void Put(const char* path, int flags, std::string_view bytes, bool syncs) {
  const int file = open(path, O_WRONLY | flags);
  if (write(file, bytes.data(), bytes.size()) < 0 || (syncs && fsync(file) < 0)) throw std::runtime_error("no write");
}

TEST(FilesTest, OnlyWhatHasBeenSyncedIsSureToSurvive) {
  EXPECT_THAT(StatesAfterCrash([] { Put("a", O_APPEND, "12", false); }, 1s),
              ElementsAre("old old", "old1 old", "old12 old"));
  EXPECT_THAT(StatesAfterCrash([] { Put("a", O_APPEND, "12", true); }, 1s), ElementsAre("old12 old"));
  EXPECT_THAT(StatesAfterCrash([] { Put("a", O_APPEND | O_SYNC, "12", false); }, 1s), ElementsAre("old12 old"));
  EXPECT_THAT(StatesAfterCrash([] { Put("a", 0, "X", false); }, 1s), ElementsAre("old old"));
  EXPECT_THAT(StatesAfterCrash([] { Put("a", 0, "X", true); }, 1s), ElementsAre("Xld old"));
  EXPECT_THAT(StatesAfterCrash([] { Put("a", O_TRUNC, "X", false); }, 1s), ElementsAre(" old", "X old", "old old"));
}

TEST(FilesTest, AWriteAfterASyncSurvivesOnlyIfTheSyncedOneDoes) {
  const auto write_both = [](bool syncs) {
    Put("a", O_APPEND, "1", syncs);
    Put("b", O_APPEND, "2", false);
  };
  EXPECT_THAT(StatesAfterCrash([&] { write_both(true); }, 1us), ElementsAre("old old", "old1 old", "old1 old2"));
  EXPECT_THAT(StatesAfterCrash([&] { write_both(false); }, 1us), testing::Contains("old old2"));
}

TEST(FilesTest, AFaultPointTearsAnOverwrite) {
  const auto overwrite = [] { Put("a", 0, std::string(513, 'X'), true); };
  const std::string torn = "old" + std::string(509, '\0') + "X old";
  EXPECT_THAT(StatesAfterCrash(overwrite, 1us, " faults { point { name: 'foreign_torn_overwrite' share: 1 } }"),
              testing::Contains(torn));
  EXPECT_THAT(StatesAfterCrash(overwrite, 1us), testing::Not(testing::Contains(torn)));
}

}  // namespace
}  // namespace manyways
