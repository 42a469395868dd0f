#!/usr/bin/env bash
# run.sh [SECONDS [PARSER...]]. Findings land in build/fuzz; keep each as a test.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/../.."
seconds=${1:-600}
parsers=("${@:2}")
((${#parsers[@]})) || parsers=(formula unit csv workbook sheet study)

cmake --preset fuzz --log-level=WARNING
ninja -C build/fuzz fuzzer
corpus=build/fuzz/corpus
mkdir -p "$corpus"/{formula,unit,csv,workbook,sheet,study}
cp examples/{formulas,rbdo,reliability}/*.toml "$corpus/study"
printf '%s\n' 'matrix = { seed = { from = 1, to = 3 }, v = [{ name = "a", design.x = "2 m" }] }' \
  'optimize.minimize = "x"' >"$corpus/study/matrix"
cp examples/truss/*.csv "$corpus/csv"
printf 'sep=;\r\nT\xedtulo\r\n"a (m)";b\r\n1,5;"2.000,5"\r\n' >"$corpus/csv/brazilian"
cp tests/files/libreoffice/*.xlsx "$corpus/workbook"
for book in tests/files/libreoffice/{schedule,tubes,levels}.xlsx; do
  for part in xl/{worksheets/sheet{1,2},sharedStrings,styles,workbook}.xml {xl/_rels/workbook.xml,_rels/}.rels; do
    unzip -p "$book" "$part" && printf '\0'
  done >"$corpus/sheet/$(basename "$book" .xlsx)"
done
printf '%s' 'if(x <= 1, -L^2 * 3,5 kN/m², max(P, 2 tf, sqrt(P * P))) / exp(m)' >"$corpus/formula/a"
printf '%s' '?1 kN <= P < 2e3 N' >"$corpus/formula/b"
printf '%s' 'kN·m/cm^2' >"$corpus/unit/a"

for parser in "${parsers[@]}"; do
  [[ $parser == workbook || $parser == sheet ]] && length=24000 || length=2048
  PARSER=$parser build/fuzz/fuzzer "$corpus/$parser" -max_total_time="$seconds" -max_len="$length" \
    -timeout=20 -verbosity=0 -print_funcs=0 -print_final_stats=1 -artifact_prefix="build/fuzz/$parser-"
done
