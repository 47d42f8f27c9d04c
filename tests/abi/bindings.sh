#!/usr/bin/env bash
# bindings.sh LANGUAGE SOURCE...: a binding uses every function, constant and field of the header,
# but for those that unbound/LANGUAGE.txt lists. So whatever is added to the header fails here until
# it is bound, or left out on purpose.
set -euo pipefail
export LC_ALL=C
here=$(dirname "$0") language=$1
shift

unbound=$(awk -f "$here/declarations.awk" include/requite/*.h |
  awk -v language="$language" -f "$here/unbound.awk" - "$@" | sort -u)
diff --unchanged-line-format= --new-line-format="$language does not use %L" \
  --old-line-format="$language need not list %L" "$here/unbound/$language.txt" - <<<"$unbound" >&2 ||
  { echo "bind these, or correct $here/unbound/$language.txt" >&2; exit 1; }
