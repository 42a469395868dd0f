"""The 756 beams by `exact`, against the search that bounds nothing but their cost."""

import csv
import os
from typing import Iterator
from unittest.mock import patch

from harness import EXAMPLES, ROOT, UNVERIFIED, Row, Run, agree, duration, in_turn, prumo, speedup

EXACT = "optimize.use=exact"
# Under two codes the host asks neither for bounds, so the search is that of release 1.
COST_ALONE = 'code.use=["nbr6118", "en1992"]'
Beam = dict[str, str]


def solve(beams: list[Beam], *settings: str) -> Run:
    variants = ", ".join(
        f'{{ name = "{i}", parameters = {{ L = "{beam["L_m"]} m", w = "{beam["w_kN_m"]} kN/m", '
        f'r = {beam["r"]}, fck = "{beam["fck_MPa"]} MPa" }} }}' for i, beam in enumerate(beams))
    study = (EXAMPLES / "rc-beam/optimize.toml").read_text() + f"\n[matrix]\nbeam = [{variants}]\n"
    run = prumo(study, [EXACT, *settings])
    for beam, case in zip(beams, run.result["cases"], strict=True):
        agree("the cost", case["objective"]["value"], float(beam["best_cost"]), 0.006)
        agree("the proof", case["optimization"]["proven"], True, 0)
    return run


def rows() -> Iterator[Row]:
    """PRUMO_RELEASE_1 may name the program of release 1, to time that itself."""
    with (ROOT / "tests/data/rc-beam-756.csv").open() as table:
        beams = list(csv.DictReader(table))
    some = beams[37::76]
    release = os.environ.get("PRUMO_RELEASE_1")

    def former() -> float:
        if release is None:
            return solve(some, UNVERIFIED, COST_ALONE).cpu
        with patch("harness.PROGRAM", release):
            return solve(some).cpu

    ours, theirs = in_turn(lambda: solve(some, UNVERIFIED).cpu, former, rounds=3)
    rival = "release 1" if release else "bounds on the cost alone, as in release 1"
    yield speedup(f"{len(some)} beams by `exact`, whole process: {rival}", ours, theirs)
    yield Row("All 756 by `exact`, proven, with second opinions", duration(solve(beams).cpu))
