#!/usr/bin/env bash
# A layer cannot include one above it, the core names no plugin, and the library neither prints,
# exits nor handles signals.
# shellcheck source=tests/product/common.sh
. "$(dirname "$0")/common.sh"

# includes LAYER HEADER: whether a source of the layer finds the header.
includes() {
  local flags
  flags=$(grep -m 1 "\"command\".*/host/$1/.*\.cpp" "$build/compile_commands.json" | grep -oE ' -I[^ ]+')
  # shellcheck disable=SC2086
  echo "#include \"$2\"" | c++ -std=c++20 $flags -x c++ -M - >/dev/null 2>&1
}
includes matrix host/core/study/error.hpp
for pair in core:matrix/store core:report/table matrix:report/table report:library/job library:cli/commands; do
  if includes "${pair%:*}" "host/${pair#*:}.hpp"; then echo "$pair can be included" && exit 1; fi
done

# Two of the names are also keys of a result, and one is a function of formulas.
for name in $(prumo plugins list | awk 'NR > 1 && $1 !~ /^(beta|importance|gamma)$/ { print $1 }'); do
  if grep -rF "\"$name\"" "$source/host/core"; then exit 1; fi
done
# Only a forked child, which a client must ask for, has handlers of its own and exits.
find "$build"/host/CMakeFiles/prumo_{core,matrix,report,library}.dir -name '*.o' ! -name isolation.cpp.o \
  -exec nm --undefined-only {} + >symbols.txt
grep -qw dlopen symbols.txt
if grep -wE 'stdout|stderr|puts|printf|_?exit|signal|sigaction|_ZSt4c(out|err)' symbols.txt; then exit 1; fi
