# shellcheck shell=bash
# Completes the manyways command from its own --help. Where nothing here fits, the shell completes a file's name.

_manyways() {
  local word="${COMP_WORDS[COMP_CWORD]}" choices=""
  if ((COMP_CWORD == 1)); then
    choices="--help --version $("$1" --help | sed -nE '/^Commands:/,/^$/s/^  ([a-z]+) .*/\1/p')"
  elif [[ "$word" == -* ]]; then
    choices="$("$1" "${COMP_WORDS[1]}" --help 2>/dev/null | sed -nE 's/^  (--[a-z_]+) .*/\1/p')"
  elif ((COMP_CWORD == 2)) && [[ "${COMP_WORDS[1]}" == trace ]]; then
    choices="$("$1" trace --help | head -1 | grep -oE '[a-z]+(\|[a-z]+)+' | tr '|' ' ')"
  fi
  mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}

complete -o default -F _manyways manyways
