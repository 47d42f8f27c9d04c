#!/usr/bin/env bash
# test-outside.sh JAR VERSION: a Maven project outside the checkout builds against the jar, and runs.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# A repository of its own, so that no installed jar is used or replaced. It borrows Maven's plugins.
repository=$work/repository
installed=$repository/requite/requite/$2
mkdir -p "$installed"
cp "$1" "$installed/requite-$2.jar"
cp "$here/pom.xml" "$installed/requite-$2.pom"
for group in ~/.m2/repository/*/; do
  if [ -d "$group" ] && [ "$(basename "$group")" != requite ]; then ln -s "$group" "$repository"; fi
done

mkdir "$work/project"
cp -r "$here"/../../examples/java/{pom.xml,src} "$here/.mvn" "$work/project"
cd "$work/project"
mvn --batch-mode --quiet -Dmaven.repo.local="$repository" compile exec:exec | tee output
grep -qF 'shown=[102, 103], expectedMatches=0.4095' output
grep -qF 'kind=MATCHED' output
