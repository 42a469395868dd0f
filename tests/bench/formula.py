"""Monte Carlo and FORM on one formula, against NumPy and OpenTURNS. No side counts start-up."""

import math
import os
import subprocess
import sys
from pathlib import Path
from typing import Iterator

import numpy as np

from harness import (EXAMPLES, UNVERIFIED, Row, agree, duration, in_turn, multiple, prumo, speedup,
                     timed)

# OTHER_PYTHON names a second interpreter, which has a newer OpenTURNS.
PYTHONS = [sys.executable, *filter(None, [os.environ.get("OTHER_PYTHON")])]
STUDY = EXAMPLES / "formulas/formula-sampling.toml"
MARGIN = ("theta_r * 6.283 * fy * (38.5 - 0.4 * 6.283 * fy / (0.68 * fc * 14))"
          " - theta_s * (g + q + 1.505) * 200")
SAMPLES = 20_000_000
FIXED_BEAM = ["design.b=14 cm", "design.h=43 cm", "design.nt=2", "design.phi_t=20 mm",
              "design.nc=2", "design.phi_c=5 mm"]


def numpy_pf(samples: int, block: int = 10_000) -> float:
    """Blocks that stay in the cache, and the quickest way to each distribution."""
    random = np.random.default_rng(1)
    sigma = math.sqrt(math.log1p(0.05**2))
    scale = 4.14 * math.sqrt(6) / math.pi
    failures = 0
    for _ in range(samples // block):
        u = random.standard_normal((5, block))
        theta_r, theta_s = np.exp(sigma * u[:2] - sigma**2 / 2)
        q = 16.55 - np.euler_gamma * scale - scale * np.log(random.standard_exponential(block))
        g, fc, force = 12.6 + 1.26 * u[2], 2.99 + 0.299 * u[3], 6.283 * (54.48 + 2.724 * u[4])
        capacity = theta_r * force * (38.5 - 0.4 / (0.68 * 14) * force / fc)
        failures += np.count_nonzero(capacity <= theta_s * (g + q + 1.505) * 200)
    return failures / samples


def openturns(python: str, work: str, count: int) -> tuple[str, float, float]:
    script = str(Path(__file__).with_name("with_openturns.py"))
    version, answer, seconds = subprocess.check_output(
        [python, script, work, str(count), MARGIN], text=True).split()
    return f"OpenTURNS {version}", float(answer), float(seconds)


def rating_time(study: Path, settings: list[str]) -> float:
    return float(prumo(study, settings).result["timing"]["reliability"])


def sampling() -> Iterator[Row]:
    budget = [f"reliability.mc.samples={SAMPLES}", "reliability.mc.target_cov=0", UNVERIFIED]
    beam = [*FIXED_BEAM, "reliability.use=mc", *budget]
    pf = prumo(STUDY, budget).result["reliability"]["bending"]["pf"]
    agree("NumPy's Pf", numpy_pf(SAMPLES // 4), pf, 4 * math.sqrt(5 * pf / SAMPLES))
    ours, with_numpy, real = in_turn(
        lambda: rating_time(STUDY, budget) / SAMPLES,
        lambda: timed(lambda: numpy_pf(SAMPLES // 4)) / (SAMPLES // 4),
        lambda: rating_time(EXAMPLES / "rc-beam/optimize.toml", beam) / SAMPLES)
    yield speedup(f"Monte Carlo on a formula, a sample: NumPy {np.__version__}", ours, with_numpy)
    for python in PYTHONS:
        name, found, _ = openturns(python, "sample", SAMPLES // 20)
        agree("OpenTURNS' Pf", found, pf, 4 * math.sqrt(21 * pf / SAMPLES))
        yield speedup(f"The same: {name}", *in_turn(
            lambda: rating_time(STUDY, budget) / SAMPLES,
            lambda: openturns(python, "sample", SAMPLES // 20)[2]))
    yield multiple("Monte Carlo on `rc-beam` and `nbr6118`: the formula", real, ours)


def form() -> Iterator[Row]:
    solves = 500
    copies = ", ".join(f'g{i} = {{ g = "{MARGIN}" }}' for i in range(solves))
    states = f"limit_states={{ {copies} }}"
    search = ["reliability.use=hlrf", states, UNVERIFIED]
    for python in PYTHONS:
        name, beta, _ = openturns(python, "search", 1)
        ours = prumo(STUDY, search).result["reliability"]["g0"]["beta"]
        agree("OpenTURNS' beta", beta, ours, 1e-3)
        yield speedup(f"One search for the design point by `hlrf`: {name}", *in_turn(
            lambda: rating_time(STUDY, search) / solves,
            lambda: openturns(python, "search", 200)[2]))
    alone, verified = in_turn(
        lambda: rating_time(STUDY, ["reliability.use=form", states, UNVERIFIED]),
        lambda: rating_time(STUDY, ["reliability.use=form", states]))
    yield Row("A rating by `form`, with its searches for further points", duration(alone / solves))
    yield Row("Its second opinion", duration((verified - alone) / solves))


def rows() -> Iterator[Row]:
    yield from sampling()
    yield from form()
