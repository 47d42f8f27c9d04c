#!/usr/bin/env bash
# compare.sh FROZEN INCLUDE SHARED STATIC: all that the headers in the folder FROZEN declare, those
# in INCLUDE still declare in the same words, and every frozen function is in both libraries.
set -euo pipefail
export LC_ALL=C

declarations() {
  find "$1" -name '*.h' -exec awk -f "$(dirname "$0")/declarations.awk" {} + | sort
}

refuse() {
  [ -z "$2" ] || { printf '%s:\n%s\n' "$1" "$2" >&2; exit 1; }
}

refuse "$2 has changed or lost" "$(comm -23 <(declarations "$1") <(declarations "$2"))"
functions=$(declarations "$1" | grep -o 'requite_[a-z0-9_]*(' | tr -d '(' | sort)
refuse "$3 has lost" "$(comm -23 - <(nm --defined-only -j -D "$3" | sort) <<<"$functions")"
refuse "$4 has lost" "$(comm -23 - <(nm --defined-only -j -g "$4" | sort) <<<"$functions")"
echo "$1: all $(wc -l <<<"$functions") frozen functions are there, and no declaration has changed"
