#!/usr/bin/env bash
# usage: embed_scenario.sh SCENARIO NAME OUT.cc
# Writes the source of a protocol's built-in scenario. NAME is what its errors call it.
set -euo pipefail

as_literal() {
  echo '""'
  od -An -v -to1 | sed 's/ /\\/g; s/.*/"&"/'
}

{
  echo '#include "api/internal/built_in_scenario.h"'
  echo 'manyways::internal::ScenarioText manyways::internal::BuiltInScenario() { return {'
  printf %s "$2" | as_literal
  echo ','
  as_literal <"$1"
  echo '}; }'
} >"$3"
