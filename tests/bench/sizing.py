"""Girders of hundreds of areas: `scp`, `sqp` and `ga`, against a SciPy script."""

import subprocess
import sys
from typing import Iterator

import scipy

import girder
from harness import UNVERIFIED, Row, Run, agree, duration, in_turn, multiple, prumo, speedup, timed

FIXED = '[parameters]\nP = "20 kN"\nE = "200 GPa"\nfy = "250 MPa"\n'
RANDOM = """[random]
P = { distribution = "gumbel", mean = "20 kN", cov = 0.2 }
E = { distribution = "lognormal", mean = "200 GPa", cov = 0.05 }
fy = { distribution = "lognormal", mean = "280 MPa", cov = 0.07 }
[limit_states.stress]
check = "stress"
target_beta = 3.8
"""


def study(panels: int, use: str, variables: str = FIXED) -> str:
    nodes, bars = girder.layout(panels)
    each = range(len(bars))
    return "\n".join([
        "[design]", *(f'a{i} = {{ min = "1 cm^2", max = "1000 cm^2" }}' for i in each), variables,
        '[model]\nuse = "truss"\nself_weight = false\nunits = { length = "m" }',
        f"nodes = {[[i, *node] for i, node in enumerate(nodes)]}",
        f"members = {[[i, *bar, f's{i}'] for i, bar in enumerate(bars)]}",
        f'supports = [[0, "pin"], [{2 * panels}, "roller"]]',
        f'loads = [{{ case = "live", node = {list(range(2, 2 * panels, 2))}, fy = "-P" }}]',
        f'displacement_limits = [{{ node = {panels}, limit = "{panels / 300} m" }}]',
        'material = { elastic_modulus = "E", yield_strength = "fy", density = "7850 kg/m^3" }',
        *(f'sections.s{i} = {{ area = "a{i}" }}' for i in each),
        f'[code]\nuse = "allowable-stress"\n[optimize]\nuse = "{use}"\nminimize = "mass"\n'])


def sized(panels: int, use: str, variables: str = FIXED, threads: int = 1) -> Run:
    run = prumo(study(panels, use, variables), [UNVERIFIED], threads)
    if run.result["status"] != "ok":
        raise RuntimeError(f"{use} on {panels} panels: {run.result['warnings']}")
    return run


def script(panels: int) -> float:
    return float(subprocess.check_output([sys.executable, girder.__file__, str(panels)]))


def against_scipy(panels: int, use: str) -> Row:
    ours, theirs = sized(panels, use).result["objective"]["value"], script(panels)
    agree("the excess over SciPy's mass", max(ours, theirs), theirs, 1e-3 * theirs)
    seconds = in_turn(lambda: sized(panels, use).wall, lambda: timed(lambda: script(panels)))
    return speedup(f"A girder of {5 * panels + 1} areas by `{use}`, {ours:,.1f} kg: "
                   f"a script in SciPy {scipy.__version__}, {theirs:,.1f} kg", *seconds)


def rows() -> Iterator[Row]:
    for panels, use in ((40, "scp"), (100, "scp"), (40, "sqp")):
        yield against_scipy(panels, use)
    yield multiple("201 areas by `scp`, each bar to beta 3.8: without the target", *in_turn(
        lambda: sized(40, "scp", RANDOM).wall, lambda: sized(40, "scp").wall))
    # A longer girder needs larger chords than these bounds allow, so it carries less.
    light = FIXED.replace("20 kN", "5 kN")
    for use in ("scp", "ga"):
        run = sized(200, use, light)
        yield Row(f"1,001 areas by `{use}`", f"{duration(run.wall)}, {run.megabytes:.0f} MB")
    yield speedup("Two threads on 1,001 areas by `scp`: one", *in_turn(
        lambda: sized(200, "scp", light, 2).wall, lambda: sized(200, "scp", light).wall, rounds=3))
