#!/usr/bin/env bash
# Builds for aarch64 and runs the quick tests under qemu-user. `./dev cross` calls it, with the
# Debian packages of the libraries in $LIBRARIES.
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
build=$root/build/aarch64
sysroot=$build/sysroot
jobs=$(nproc)

# The arm64 packages are unpacked here, not installed, so the system's own stay as they are.
unpack_libraries() {
  local apt=$build/apt packages deb
  read -ra packages <<<"$LIBRARIES"
  mkdir -p "$apt"/{lists,archives}/partial "$sysroot"
  : >"$apt/status"
  local options=(-qq -o APT::Architecture=arm64 -o APT::Architectures=arm64 -o Debug::NoLocking=1
    -o Dir::State="$apt" -o Dir::State::status="$apt/status" -o Dir::Cache="$apt"
    -o APT::Sandbox::User="$(id -un)")
  apt-get "${options[@]}" update
  apt-get "${options[@]}" install --download-only --no-install-recommends "${packages[@]}"
  for deb in "$apt"/archives/*.deb; do dpkg-deb --extract "$deb" "$sysroot"; done
  rm -r "$apt"
  echo "$LIBRARIES" >"$sysroot/libraries"
}
[[ -f $sysroot/libraries && $(<"$sysroot/libraries") == "$LIBRARIES" ]] || unpack_libraries

# Joined sources, unoptimised: the quickest way to compile everything.
cmake -S "$root" -B "$build" -G Ninja --log-level=WARNING \
  -DCMAKE_SYSTEM_NAME=Linux -DCMAKE_SYSTEM_PROCESSOR=aarch64 -DCMAKE_SYSROOT="$sysroot" \
  -DCMAKE_C_COMPILER=aarch64-linux-gnu-gcc -DCMAKE_CXX_COMPILER=aarch64-linux-gnu-g++ \
  -DCMAKE_FIND_ROOT_PATH_MODE_{PACKAGE,LIBRARY,INCLUDE}=ONLY -DCMAKE_FIND_ROOT_PATH_MODE_PROGRAM=NEVER \
  -DCMAKE_CROSSCOMPILING_EMULATOR=qemu-aarch64 -DCMAKE_BUILD_TYPE=Cross \
  -DCMAKE_UNITY_BUILD=ON -DCMAKE_UNITY_BUILD_BATCH_SIZE=0 -DPRUMO_MPI=OFF
ninja -C "$build" -j "$jobs"

# The tests start the program themselves, and the kernel may not know how to run it.
program=$build/bin/prumo
if [[ $(head -c 2 "$program") != '#!' ]]; then
  mv "$program" "$program.aarch64"
  printf '#!/bin/sh\nexec qemu-aarch64 "%s" "$@"\n' "$program.aarch64" >"$program"
  chmod +x "$program"
fi
# A server's processor without SVE, whose emulation is very slow.
export QEMU_LD_PREFIX=$sysroot QEMU_CPU=neoverse-n1
exec ctest --test-dir "$build" -L quick -j "$jobs" --output-on-failure "$@"
