from pathlib import Path

from tools.linting.overloads import find

READS = b"namespace {\nint Read(const Text& text) { return 1; }\n}  // namespace\n"


def findings(**sources):
    return list(find({Path(name.replace("_cc", ".cc").replace("_h", ".h")): text for name, text in sources.items()}))


def test_a_private_function_may_share_no_name_with_a_neighbours_or_a_headers():
    assert findings(a_cc=READS, b_cc=READS.replace(b"const ", b"")) == [
        "a.cc: its private function Read shares that name with b.cc; rename one",
        "b.cc: its private function Read shares that name with a.cc; rename one",
    ]
    assert findings(a_cc=READS, b_h=b"int Read(Text& text);\n") == [
        "a.cc: its private function Read shares that name with b.h; rename one"
    ]


def test_methods_aliases_and_what_is_compiled_apart_may():
    alias = b"namespace {\nusing Kind = Record::Kind;\n}  // namespace\n"
    assert not findings(a_cc=READS + alias, b_cc=b"int Reader::Read() { return 2; }\n" + alias, a_test_cc=READS)
