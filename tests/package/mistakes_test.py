"""A newcomer's mistakes, each of which must fail to compile in one line that says what is wrong."""

import re
import shlex
import subprocess

import pytest

PROLOGUE = """
#include <string>
#include <vector>
#include "api/manyways.h"
using namespace manyways;
struct Ping {};
struct Pong { int64_t count; };
Task<int> Count();
"""

# A role's body, and the error. All are compiled at once, each in a namespace that has its name.
MISTAKES = {
    "handler": ("using Messages = MessageList<Ping>;", r"handler::Role; M = Ping\].*needs a public handler"),
    "private_handler": (
        "using Messages = MessageList<Ping>; private: void On(Address, const Ping&);",
        r"private_handler::Role; M = Ping\].*needs a public handler",
    ),
    "timer": ("using Timers = MessageList<Ping>;", r"timer::Role; M = Ping\].*Timers needs a public handler"),
    "text": ("struct M { std::string s; }; void F() { Send(Self(), M{}); }", r"text::Role::M\].*no constructor, string"),
    "pointer": ("struct M { int* p; }; void F() { Publish(M{}); }", r"pointer::Role::M\].*no pointer"),
    "padding": ("struct M { char c; int i; }; using Messages = MessageList<M>;", r"padding::Role::M\].*no padding"),
    "reply": (
        "struct M { std::string s; }; Task<> F() { co_await Call<M>(Self(), Ping{}, 1s); }",
        r"reply::Role::M\].*no constructor, string",
    ),
    "sleep_alone": ("Task<> F() { Sleep(1s); co_return; }", "forgot co_await"),
    "task_alone": ("void F() { Count(); }", "forgot co_await or Spawn"),
    "task_as_value": ("int F() { const int n = Count(); return n; }", "forgot co_await"),
    "call_as_result": ("void F() { Result<Pong> pong = Call<Pong>(Self(), Ping{}, 1s); }", "forgot co_await"),
    "call_as_condition": ("bool F() { auto pong = Call<Pong>(Self(), Ping{}, 1s); return !pong; }", "forgot co_await"),
    "quorum": ("bool F(std::vector<PendingCall<Pong>>& calls) { return AtLeast(2, calls); }", "forgot co_await"),
    "no_task": ("void OnStart() override { co_await Sleep(1s); }", "a function that says co_await returns Task"),
}


@pytest.fixture(scope="module")
def errors(prefix, tmp_path_factory):
    """The compiler's errors, by the mistake in whose file they arose, or on whose account."""
    source = PROLOGUE
    for name, (body, _) in MISTAKES.items():
        source += f'#line 1 "{name}.cc"\nnamespace {name} {{ struct Role : Node {{ {body} }};\n'
        source += 'void Add(Protocol& protocol) { protocol.AddRole<Role>("role"); } }\n'
    pkg_config = ["pkg-config", "--cflags", next(prefix.glob("lib/*/pkgconfig/manyways_api.pc"))]
    flags = shlex.split(subprocess.check_output(pkg_config, text=True))
    said = subprocess.run(["g++", *flags, "-fsyntax-only", "-xc++", "-"], input=source, capture_output=True, text=True).stderr
    found, culprit = {name: [] for name in MISTAKES}, None
    for line in said.splitlines():
        if own := re.match(r"(\w+)\.cc:\d+:\d+: +(error|required)", line):
            culprit = own[1]
        # GCC says some twice.
        if " error: " in line and line not in found[culprit]:
            found[culprit].append(line)
    return found


@pytest.mark.parametrize("name", MISTAKES)
def test_the_first_error_says_it(errors, name):
    assert errors[name] and re.search(MISTAKES[name][1], errors[name][0]), errors[name]
    # A function that is no Task draws the compiler's own remarks too.
    assert len(errors[name]) == 1 or name == "no_task", errors[name]
