#!/usr/bin/env bash
# Runs a page's `sh` blocks in one shell, and looks for each line of its `text` blocks in the output.
set -euo pipefail
page=$1

block() { awk -v fence='```'"$1" '/^```/ { inside = $0 == fence; next } inside' "$page"; }

output=$(block sh | bash -euo pipefail)
expected=$(block text | grep .)
while IFS= read -r line; do
  if ! grep -qxF -- "$line" <<<"$output"; then
    printf '%s\n\n%s shows a line that its commands do not print:\n%s\n' "$output" "$page" "$line" >&2
    exit 1
  fi
done <<<"$expected"
echo "$page: its commands ran, and printed the $(wc -l <<<"$expected") lines that it shows"
