#!/usr/bin/env bash
# compare.sh FROZEN_HEADER HEADER SHARED STATIC: all that was frozen is still declared in the same
# words, and every frozen function is in both libraries.
set -euo pipefail
export LC_ALL=C

# One line for each constant, type, function and field. A field comes with its place in its struct,
# and a struct that has no struct_size with its end. A reserved field may take on a meaning.
declarations() {
  awk '
    /\/\*/ && !/^#/ { in_comment = 1 }
    in_comment { in_comment = !/\*\//; next }
    /^#define/ { print; next }
    /^#|^extern "C"|^} +\/\// { next }
    /^typedef struct .*{$/ { name = $3; place = 0; grows = 0; next }
    /^}/ { if (!grows) print name, "ends after", place; name = ""; next }
    { text = text " " $0 }
    /;$/ {
      gsub(/ +/, " ", text)
      grows = grows || text ~ /struct_size/
      if (name == "") print text
      else if (++place && text !~ / reserved;/) print name, place, text
      text = ""
    }' "$1" | sort
}

refuse() {
  [ -z "$2" ] || { printf '%s:\n%s\n' "$1" "$2" >&2; exit 1; }
}

refuse "$2 has changed or lost" "$(comm -23 <(declarations "$1") <(declarations "$2"))"
functions=$(declarations "$1" | grep -o 'requite_[a-z0-9_]*(' | tr -d '(' | sort)
refuse "$3 has lost" "$(comm -23 - <(nm --defined-only -j -D "$3" | sort) <<<"$functions")"
refuse "$4 has lost" "$(comm -23 - <(nm --defined-only -j -g "$4" | sort) <<<"$functions")"
echo "all $(wc -l <<<"$functions") frozen functions are there, and no declaration has changed"
