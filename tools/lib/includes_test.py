from pathlib import Path

from tools.lib.includes import read_with_includes


def test_follows_includes_through_cycles_siblings_and_generated_code(tmp_path):
    files = {
        "tree/api/node.cc": '#include <vector>\n#include "api/node.h"\n#include "gtest/gtest.h"\n',
        "tree/api/node.h": '#include "time.h"\n#include "api/field.pb.h"\n// #include "api/unused.h"\n',
        "tree/api/time.h": '#include "../api/node.h"\n',
        "tree/api/unused.h": "",
        "bin/api/field.pb.h": "generated",
    }
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)

    contents = read_with_includes(Path("api/node.cc"), [tmp_path / "tree", tmp_path / "bin"])

    assert sorted(map(str, contents)) == ["api/field.pb.h", "api/node.cc", "api/node.h", "api/time.h"]
    assert contents[Path("api/field.pb.h")] == b"generated"
