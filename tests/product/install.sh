#!/usr/bin/env bash
# Installs, moves the installation, and builds a plugin of each kind against it. Then the package.
# shellcheck source=tests/product/common.sh
. "$(dirname "$0")/common.sh"

cmake --install "$build" --prefix "$scratch/first" >/dev/null
mv first prefix
PATH=$scratch/prefix/bin:$PATH
finds_the_beam prumo run prefix/share/prumo/examples/rc-beam/optimize.toml

for kind in optimizer reliability model code distribution strategy analysis; do
  prumo plugins new "$kind" "my-$kind"
  compiler=g++
  [[ $kind != code ]] || compiler=clang++
  CXX=$compiler cmake -S "my-$kind" -B "my-$kind/build" --log-level=WARNING
  cmake --build "my-$kind/build"
  ctest --test-dir "my-$kind/build" --output-on-failure --no-tests=error
  prumo run "my-$kind/study.toml" --plugin-dir "my-$kind/build"
done
if grep -rq "$source/sdk" my-code/build; then
  echo "the plugin was built against the source tree" && exit 1
fi

cmake -S prefix/share/prumo/examples/plugin -B tutorial --log-level=WARNING
cmake --build tutorial
ctest --test-dir tutorial --output-on-failure --no-tests=error

library=prefix/share/prumo/examples/library
beam=prefix/share/prumo/examples/rc-beam/optimize.toml
cmake -S $library -B client -DCMAKE_PREFIX_PATH="$scratch/prefix" --log-level=WARNING
cmake --build client
client/run $beam >by-cmake.json
read -ra flags < <(PKG_CONFIG_PATH=prefix/lib/pkgconfig pkg-config --cflags --libs prumo)
cc -std=c99 -Wall -Werror $library/run.c "${flags[@]}" -o by-pkg-config
LD_LIBRARY_PATH=prefix/lib ./by-pkg-config $beam >by-pkg-config.json
for result in by-cmake.json by-pkg-config.json; do
  grep -q '"value": *543.6' $result
  grep -q '"beta": *3.42[45]' $result
done

completion() {
  bash -c '. prefix/share/bash-completion/completions/prumo
    COMP_WORDS=("$@") COMP_CWORD=$(($# - 1)); _prumo prumo; echo "${COMPREPLY[*]}"' bash prumo "$@"
}
[[ $(completion va) == validate && $(completion run a.toml --thr) == --threads ]]
[[ $(completion plugins show nbr6) == nbr6118 ]]

cpack --config "$build/CPackConfig.cmake" -B package
dpkg-deb --field package/prumo_*.deb Depends | grep -q libtbb
dpkg-deb --extract package/prumo_*.deb unpacked
finds_the_beam unpacked/usr/bin/prumo run unpacked/usr/share/prumo/examples/rc-beam/optimize.toml
