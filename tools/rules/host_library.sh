#!/usr/bin/env bash
# usage: host_library.sh NAME OUT.o OUT.cc INPUT...
# Prepares foreign libraries for api/foreign. An INPUT is an archive, an object, a shared library or a linker's flag. NAME
# must be unique within a program.
#
# OUT.o is all static code as one object. Its variables lie together between markers, so that they can be exchanged for
# each node, and its constructors are hidden from the loader, so that they can run for each node. OUT.cc tells
# api/foreign/internal/libraries.h where these are, and names the shared libraries.
set -euo pipefail
export LC_ALL=C

prefix="manyways_foreign_$(printf %s "$1" | sha256sum | cut -c-12)"
readonly prefix name="$1" object="$2" source="$3"
shift 3
work="$(mktemp -d)"
trap 'rm -rf "$work"' EXIT

folders=()
for input in "$@"; do
  [[ "$input" != -L* ]] || folders+=("$input")
done

# Prints the file that the linker takes for a flag such as -lz.
find_library() {
  local said
  said="$(ld --verbose -shared -o "$work/probe" "${folders[@]}" "$1" 2>&1 || true)"
  [[ "$said" =~ attempt\ to\ open\ ([^$'\n']*)\ succeeded ]] || {
    echo "$name: the linker finds no library for $1" >&2
    return 1
  }
  echo "${BASH_REMATCH[1]}"
}

static=()
shared=()
for input in "$@"; do
  case "$input" in
    -lc | -lm | -ldl | -lrt | -lpthread | -latomic | -lgcc | -lgcc_s | -lstdc++) continue ;;
    -l*) input="$(find_library "$input")" ;;
    -static | -Wl,*-Bstatic* | -Wl,-l* | -Wl,*,-l* | -Wl,*.a | -Wl,*.a,* | -Wl,*.so)
      echo "$name: $input hides which libraries are linked; write -lfoo, -l:libfoo.a or a library's path" >&2
      exit 1
      ;;
    -*) continue ;;
  esac
  if [[ "$input" == *.so || "$input" == *.so.* ]]; then
    soname="$(objdump --private-headers "$input" | awk '$1 == "SONAME" { print $2 }')"
    shared+=("${soname:-$(basename "$input")}")
  elif [[ "$input" == *.a || "$input" == *.lo || "$input" == *.o ]]; then
    static+=("$input")
  fi
done

# Writes an object with a marker in each kind of section.
assemble_markers() {
  as -o "$work/$1.o" <<END
.macro marker section, flags, type, kind
.section \\section, "\\flags", %\\type
.balign 8
.globl ${prefix}_\\kind\\()_$1
${prefix}_\\kind\\()_$1:
.endm
marker .data, aw, progbits, data
marker .bss, aw, nobits, bss
marker .tdata, awT, progbits, tdata
marker .tbss, awT, nobits, tbss
marker .manyways_$1, aw, progbits, init
.section .note.GNU-stack, "", %progbits
END
}
assemble_markers begin
assemble_markers end

cat >"$work/script" <<'END'
SECTIONS {
  .data.rel.ro 0 : { *(.data.rel.ro .data.rel.ro.*) }
  .manyways_init 0 : {
    *(.manyways_begin) *(SORT_BY_INIT_PRIORITY(.init_array.*)) *(.init_array) *(.manyways_end)
  }
  .data 0 : { *(.data .data.*) }
  .bss 0 : { *(.bss .bss.* COMMON) }
  .tdata 0 : { *(.tdata .tdata.*) }
  .tbss 0 : { *(.tbss .tbss.*) }
  /DISCARD/ : { *(.fini_array .fini_array.*) }
}
END
ld -r -d --force-group-allocation -T "$work/script" -o "$work/merged.o" \
  "$work/begin.o" --whole-archive "${static[@]}" --no-whole-archive "$work/end.o"

# A variable of an inline function or a template may also be defined outside the library, and the linker may then take that
# definition. So these are listed one by one. They have lost their groups, and only weak symbols can still be duplicates.
objdump --syms "$work/merged.o" >"$work/symbols"
awk '$2 == "u" { print $NF }' "$work/symbols" >"$work/unique"
echo "${prefix}_none" >>"$work/unique" # objcopy refuses an empty list.
objcopy --weaken-symbols="$work/unique" "$work/merged.o" "$object"
awk '($2 == "u" || $2 == "w") && $(NF - 2 - ($(NF - 1) == ".hidden")) ~ /^\.t?(data|bss)$/ && $NF !~ /^DW\.ref\./ {
  at = NF - 1 - ($(NF - 1) == ".hidden")
  print $NF, $at, ($(at - 1) ~ /^\.t/ ? "AddThreadLocals __thread" : "AddVariables")
}' "$work/symbols" >"$work/movable"

# The linker marks the ends of a section that the library has named itself, if that name is an identifier.
objdump --section-headers --wide "$object" |
  awk '/ALLOC/ && !/READONLY/ && $2 !~ /^(\.t?(data|bss)|\.data\.rel\.ro|\.manyways_init|\.tm_clone_table|asan_globals|__sancov_.*)$/ { print $2 }' >"$work/sections"
if grep -v -E '^[A-Za-z_][A-Za-z_0-9]*$' "$work/sections" >&2; then
  echo "$name: the variables in the sections above cannot be made each node's own" >&2
  exit 1
fi

{
  cat <<END
#include "api/foreign/internal/libraries.h"

using manyways::internal::foreign::Libraries;

extern "C" {
extern char ${prefix}_data_begin[], ${prefix}_data_end[], ${prefix}_bss_begin[], ${prefix}_bss_end[];
extern __thread char ${prefix}_tdata_begin[], ${prefix}_tdata_end[], ${prefix}_tbss_begin[], ${prefix}_tbss_end[];
extern const Libraries::Initializer ${prefix}_init_begin[], ${prefix}_init_end[];
END
  awk '{ print "extern " $4 " char movable_" NR "[] asm(\"" $1 "\");" }' "$work/movable"
  awk '{ print "extern char __start_" $1 "[], __stop_" $1 "[];" }' "$work/sections"
  cat <<END
}

static void Add() {
  Libraries& libraries = Libraries::Get();
END
  for soname in "${shared[@]}"; do echo "  libraries.AddShared(\"$soname\");"; done
  cat <<END
  libraries.AddVariables(${prefix}_data_begin, ${prefix}_data_end);
  libraries.AddVariables(${prefix}_bss_begin, ${prefix}_bss_end);
  libraries.AddThreadLocals(${prefix}_tdata_begin, ${prefix}_tdata_end);
  libraries.AddThreadLocals(${prefix}_tbss_begin, ${prefix}_tbss_end);
  libraries.AddInitializers(${prefix}_init_begin, ${prefix}_init_end);
END
  awk '{ print "  libraries." $3 "(movable_" NR ", movable_" NR " + 0x" $2 ");" }' "$work/movable"
  awk '{ print "  libraries.AddVariables(__start_" $1 ", __stop_" $1 ");" }' "$work/sections"
  cat <<END
}

[[gnu::used, gnu::section(".preinit_array")]] static void (*add)() = Add;
END
} >"$source"
