# shellcheck shell=bash disable=SC2034  # The scripts that source this file use the variables.
# Where the tools find what they share. Source it; it does not change the working directory.

MANYWAYS_ROOT="$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd -P)"

# Outside the tree, so that every clone of one user shares it.
export MANYWAYS_CACHE="${MANYWAYS_CACHE:-${XDG_CACHE_HOME:-${HOME:-}/.cache}/manyways}"

BUILDIFIER_VERSION=8.2.1
export BUILDIFIER="$MANYWAYS_CACHE/buildifier-$BUILDIFIER_VERSION/node_modules/.bin/buildifier"
PRETTIER_VERSION=3.6.2
export PRETTIER="$MANYWAYS_CACHE/prettier-$PRETTIER_VERSION/node_modules/.bin/prettier"

# The public data sets are other people's files, so they lie beside the repository and may be absent.
if [[ -n "${MANYWAYS_DATA:-}" ]]; then
  MANYWAYS_DATA="$(realpath --canonicalize-missing "$MANYWAYS_DATA")"
elif [[ -d "$MANYWAYS_ROOT/../shared/data" ]]; then
  MANYWAYS_DATA="$(realpath "$MANYWAYS_ROOT/../shared/data")"
  export MANYWAYS_DATA
fi

# Installs the group $1 of tools/install, and hands over to the module tools.$2. That runs on Debian's Python: another one
# on the PATH would not see Debian's packages.
exec_python_tool() {
  if [[ "$MANYWAYS_ROOT" == *[[:space:]]* ]]; then
    echo "$MANYWAYS_ROOT: Bazel 4 cannot build in a path that has a space; move the folder to one without" >&2
    exit 2
  fi
  "$MANYWAYS_ROOT/tools/install" "$1"
  PYTHONPATH="$MANYWAYS_ROOT" exec /usr/bin/python3 -P -m "tools.$2" "${@:3}"
}
