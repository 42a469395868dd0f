"""Prints the table of docs/performance.md. Arguments choose among the groups."""

import importlib
import os
import sys
from pathlib import Path

GROUPS = ["formula", "beams", "exact", "sizing", "frames", "first_passage", "python", "scaling"]


def main() -> None:
    for variable in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "OPENTURNS_NUM_THREADS"):
        os.environ[variable] = "1"
    os.environ["OMP_THREAD_LIMIT"] = "1"  # CHOLMOD asks for four by itself
    # On a processor newer than itself, OpenBLAS picks slower kernels than it has.
    if "avx512vl" in Path("/proc/cpuinfo").read_text():
        os.environ.setdefault("OPENBLAS_CORETYPE", "SkylakeX")
    if not set(sys.argv[1:]) <= set(GROUPS):
        sys.exit(f"the groups are: {' '.join(GROUPS)}")
    print("| Work | Prumo | Against | Result |\n|---|---|---|---|")
    for group in sys.argv[1:] or GROUPS:
        for row in importlib.import_module(group).rows():
            print(f"| {row.work} | {row.prumo} | {row.other} | {row.figure} |", flush=True)


if __name__ == "__main__":
    main()
