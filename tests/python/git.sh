#!/usr/bin/env bash
# pip builds and installs from a git URL. The compiler's cache makes the build quick.
# shellcheck source=tests/python/installed.sh
. "$(dirname "$0")/installed.sh"

CMAKE_ARGS=-D$(grep '^PRUMO_WERROR:' "$build/CMakeCache.txt")
export CMAKE_ARGS
installs "git+file://$source"
