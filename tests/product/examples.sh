#!/usr/bin/env bash
# Every example runs to a valid answer and a report, with the flags of its "Quick look" line.
# shellcheck source=tests/product/common.sh
. "$(dirname "$0")/common.sh"

# A copy, since an outside program keeps its runs beside the study.
cp -r "$source/examples" .
for study in "$PWD"/examples/*/*.toml; do
  # These need their plugins built, which install.sh does.
  [[ $study != */plugin/* ]] || continue
  echo "$study"
  sed -n 's/^# Quick look: //p' "$study" | xargs prumo run "$study" --quiet --out out >/dev/null
  test -s out/report.html
  rm -r out
done
