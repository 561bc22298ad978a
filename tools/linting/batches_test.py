import subprocess
from pathlib import Path

from tools.linting.batches import declared_names, join, make_batches, origin


def test_finds_what_a_file_declares_for_itself():
    source = b"""
namespace {
using std::chrono::nanoseconds;
using Item = Sorter::Item;
constexpr size_t kFew = 6;
struct Header {
  int member;
};
class Model final : public Base {};
std::vector<int> Spread(int local) { return {}; }
}  // namespace
void Sorter::Sort() {}
TEST(SorterTest, Sorts) {}
Protocol manyways::DefineProtocol() { return {}; }
"""
    assert declared_names(source) == {b"Item", b"kFew", b"Header", b"Model", b"Spread"}


def test_files_that_share_a_flag_or_differ_in_kind_stay_apart():
    flag = b"DEFINE_bool(x, false, \"\");"
    sources = {"a/1.cc": flag, "a/2.cc": b"int y;", "a/3.cc": flag, "a/4_test.cc": b"", "b/5.cc": b""}

    batches = make_batches({Path(name): text for name, text in sources.items()})

    assert [[file.stem[0] for file in batch] for batch in batches] == [["1", "2"], ["3"], ["4"], ["5"]]


TWIN = b"""namespace ours {
namespace {
constexpr int kFew = 6;
enum Column { kFrom, kTo };
struct Header {};
int Read(Source source) { return source.Read() + kFew + kTo; }
}  // namespace
}  // namespace ours
int main() { return ours::Read({}); }
"""


def test_twins_compile_as_one():
    header = b"struct Source { int Read(); };\n"

    joined = join({Path("a.cc"): TWIN, Path("b.cc"): TWIN}, [header])

    subprocess.run(["g++", "-xc++", "-fsyntax-only", "-"], input=header + joined, check=True)


def test_a_line_is_traced_to_its_file():
    joined = join({Path("a.cc"): TWIN, Path("b.cc"): TWIN}, [])

    found = [number for number, line in enumerate(joined.split(b"\n"), start=1) if line.startswith(b"struct Header")]

    assert [origin(joined, number) for number in found] == ["a.cc:5", "b.cc:5"]
