#!/usr/bin/env bash
# The wheel of `./dev wheel` works in a new environment, with the libraries that it holds.
# shellcheck source=tests/python/installed.sh
. "$(dirname "$0")/installed.sh"

/usr/bin/python3 -B "$source/host/python/wheel/wheel_backend.py" dist
installs dist/prumo-*.whl

package=$(echo env/lib/python*/site-packages/prumo)
test -e "$package/py.typed"
ldd "$package"/_prefix/{bin/prumo,lib/prumo/*.so} | grep '=>' >linked.txt
if grep -v "$scratch" linked.txt | grep -vE 'lib(c|m|z|gcc_s|stdc\+\+)\.so'; then exit 1; fi
