# shellcheck shell=bash
# shellcheck source=tests/product/common.sh
. "$(dirname "$0")/../product/common.sh"

# installs PACKAGE: into a new environment, with no index. Its command and its module must then
# give the numbers of the built program.
installs() {
  local beam=$source/examples/rc-beam/optimize.toml
  /usr/bin/python3 -m venv --system-site-packages --without-pip env
  env/bin/python -m pip install --quiet --no-index --no-cache-dir --no-compile "$1"
  prumo run "$beam" --json >built.json
  finds_the_beam env/bin/prumo run "$beam"
  env/bin/python -m prumo run "$beam" --json >command.json
  env/bin/python - "$beam" <<'PYTHON'
import json, sys
import prumo

results = [prumo.run(sys.argv[1]).to_dict(), json.load(open("command.json")), json.load(open("built.json"))]
for result in results:
    del result["timing"]
assert results[0] == results[1] == results[2]

# A bundled catalogue, and nothing of the build.
lightest = prumo.run({"design": {"w": {"catalogue": "aisc-w", "family": "W14"}}, "optimize": {"minimize": "w.area"}})
assert lightest.design["w"].name == "W14x22", lightest
loaded = [line for line in open("/proc/self/maps") if "libprumo" in line or "/lib/prumo/" in line]
assert loaded and all(sys.prefix in line for line in loaded), loaded
PYTHON
}
