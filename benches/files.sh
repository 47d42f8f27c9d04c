#!/usr/bin/env bash
# Runs the command on 1 and on 10 million pairs or rows. Fails if time or memory grows much faster
# than the file. It needs GNU time, 2 GB of memory and 2 GB of temporary files.
set -euo pipefail
requite=$(realpath "$1")
manifest=$(realpath "$(dirname "$0")/../cli/Cargo.toml")
folder=$(mktemp -d)
trap 'rm -r "$folder"' EXIT
cd "$folder"

# Ten times the data may take this many times as much: less of it fits in the caches.
most_time=15
most_memory=11
failed=0

# Measures `requite ARGUMENTS` in the folders 1 and 10.
measure() {
  local name=$1 size
  shift
  for size in 1 10; do
    (cd $size && command time -f '%U %S %e %M' -o ../$size.cost "$requite" "$@" >/dev/null)
  done
  paste 1.cost 10.cost | awk -v name="$name" -v most_time=$most_time -v most_memory=$most_memory '{
    time = ($5 + $6) / ($1 + $2); memory = $8 / $4
    fails = time > most_time || memory > most_memory
    printf "%-20s %6.2f %6.2f %5.1fx %7.2f %7.2f %6d %6d %5.1fx%s\n", name, $1 + $2, $5 + $6, time,
      $3, $7, $4 / 1024, $8 / 1024, memory, fails ? "  FAILED" : ""
    exit fails
  }' || failed=1
}

# Writes one column of a generated market, which is dense and sorted, as a labelled matrix.
matrix() {
  awk -v width="$1" 'BEGIN { for (at = 0; at < width; at++) printf ",%d", at; print "" }'
  # shellcheck disable=SC2046 # One dash for each column.
  tail -n +2 pairs.csv | cut -d, -f"$2" | paste -d, $(printf -- '- %.0s' $(seq "$1")) | nl -v0 -w1 -s,
}

prepare() (
  local millions=$1 customers=$2 suppliers=$3
  mkdir "$millions" && cd "$millions"
  "$requite" generate mid --customers "$customers" --suppliers "$suppliers" --output pairs.csv
  matrix "$suppliers" 3 >customers.csv
  matrix "$suppliers" 4 >suppliers.csv
  "$requite" generate mid --customers 100 --suppliers 200 --rounds $((millions * 1010)) \
    --output /dev/null --customer-log whole.csv
  { head -n 1 whole.csv; sed -n "2,${millions}000001p" whole.csv | shuf; } >log.csv
  rm whole.csv
  [ "$(wc -l <log.csv)" = "${millions}000001" ]
  for table in pairs log; do
    gzip -1 --keep $table.csv
    "${CARGO:-cargo}" bench --quiet --locked --manifest-path "$manifest" --bench to_parquet -- \
      "$PWD/$table.csv" "$PWD/$table.parquet"
  done
)

prepare 1 1000 1000
prepare 10 4000 2500

printf '%-20s %20s %15s %20s\n' "1 and 10 million" "CPU s" "wall s" "peak MiB"
load=(--customer-limit 10 --policy greedy --runs 1 --no-bound)
measure "load pairs" compare pairs.csv "${load[@]}"
measure "load gzip" compare pairs.csv.gz "${load[@]}"
measure "load Parquet" compare pairs.parquet "${load[@]}"
measure "load matrices" compare customers.csv --supplier-matrix suppliers.csv "${load[@]}"
measure "compare and report" compare pairs.csv --customer-limit 10 --runs 10 --report report.html
measure "fit shuffled rows" fit log.csv
measure "fit gzip" fit log.csv.gz
measure "fit Parquet" fit log.parquet
exit $failed
