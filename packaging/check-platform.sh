#!/usr/bin/env bash
# check-platform.sh GLIBC FILE...: each file needs no later glibc than that, no library but glibc's
# and libgcc_s, and not the CPU feature `xsaves`, without which the AVX-512 path is still taken.
set -euo pipefail
allowed=$1
shift

refuse() {
  echo "$file $1" >&2
  exit 1
}

for file; do
  headers=$(objdump -p "$file")
  needed=$(grep -o 'GLIBC_[0-9.]*[0-9]' <<<"$headers" | cut -d_ -f2 | sort -V | tail -1)
  if [ "$(printf '%s\n' "$allowed" "$needed" | sort -V | tail -1)" != "$allowed" ]; then
    objdump -T "$file" | grep -F "GLIBC_$needed" >&2
    refuse "needs glibc $needed for those symbols, and $allowed is the most allowed"
  fi
  others=$(awk '$1 == "NEEDED" && $2 !~ /^(lib(c|m|dl|pthread|gcc_s)\.so|ld-linux)/ { print $2 }' <<<"$headers")
  [ -z "$others" ] || refuse "needs $others"
  uses=$(objdump -d --no-show-raw-insn "$file" | awk '$2 ~ /^(xsaves|xrstors)/ { count++ } END { print count + 0 }')
  [ "$uses" -eq 0 ] || refuse "has an instruction of xsaves"
  echo "$file needs glibc $needed"
done
