#!/usr/bin/env bash
# The tutorial runs, with its assertions, and its results show as tables.
# shellcheck source=tests/product/common.sh
. "$(dirname "$0")/../product/common.sh"

cp "$source/examples/python/tutorial.ipynb" .
# The kernel is the first python3 on the PATH, and keeps its files here.
PATH=/usr/bin:$PATH HOME=$scratch PYTHONDONTWRITEBYTECODE=1 /usr/bin/python3 -m nbconvert --execute \
  --to notebook --inplace --KernelManager.transport=ipc tutorial.ipynb
grep -q '>cross-check</td>' tutorial.ipynb
grep -q 'yielding.beta</th>' tutorial.ipynb
grep -q 'argument 1 of resistance is a length' tutorial.ipynb
grep -q "'infeasible'" tutorial.ipynb
