#!/usr/bin/env bash
# usage: identify_build.sh OUT.o COMPILED_FILE...
# Makes an object with a hash of a protocol's code, for its traces. The linker's own build id will not do: it differs
# between the binary that records and the one that replays. The compiler is left out, since every edit changes the hash.
set -euo pipefail

id="$(cat "${@:2}" | sha256sum | cut -c-16)"
as -o "$1" <<END
.section .rodata
.globl kManywaysBuildId
.type kManywaysBuildId, %object
kManywaysBuildId: .asciz "$id"
.section .note.GNU-stack, "", %progbits
END
