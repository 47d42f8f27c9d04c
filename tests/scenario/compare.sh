#!/usr/bin/env bash
# compare.sh SCENARIO RUNNER...: each runner meets the scenario, all give the same bits, and each
# reads the snapshots of all.
set -euo pipefail
scenario=$1
shift

for runner; do
  rm -f "$runner.snapshot"
  "$runner" "$scenario" "$runner.snapshot" >"$runner.transcript"
  diff "$1.transcript" "$runner.transcript"
  cmp "$1.snapshot" "$runner.snapshot"
done
calls=$(grep -c '^[a-z]' "$scenario")
[ "$(wc -l <"$1.transcript")" -eq "$calls" ] || { echo "$1 left calls out" >&2; exit 1; }

for runner; do
  "$runner" "$scenario" /dev/null "${@/%/.snapshot}" >/dev/null
  if "$runner" "$scenario" /dev/null "$scenario" &>/dev/null; then
    echo "$runner does not read the snapshots that it is given" >&2
    exit 1
  fi
done
echo "$calls calls give the same bits, and every snapshot is read, in: ${*##*/}"
