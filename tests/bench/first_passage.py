"""First passage against NumPy, and the stair's optimization against one pass."""

import math
from typing import Iterator

import numpy as np
from scipy.signal import lfilter

from harness import EXAMPLES, UNVERIFIED, Row, Run, agree, in_turn, multiple, prumo, speedup, timed

PATHS = 1_000_000
STEPS = 600
AR = [0.6, 0.2]
MA = [0.3, 0.1]
BARRIER = 3.75  # standard deviations above the mean, as in the study


def prumo_pass() -> Run:
    settings = [f"process.q.ar={AR}", f"process.q.ma={MA}", UNVERIFIED]
    return prumo(EXAMPLES / "formulas/first-passage.toml", settings)


def numpy_pass(paths: int, block: int = 100) -> float:
    """Returns Pf. Blocks that fit the cache are NumPy's fastest.

    The paths start from rest, which spares NumPy a burn-in and lowers Pf by about 1 %.
    """
    numerator, denominator = [1.0, *MA], [1.0, *(-a for a in AR)]
    deviation = np.linalg.norm(lfilter(numerator, denominator, np.eye(1, STEPS)[0]))
    generator = np.random.default_rng(1)
    first_failures = np.zeros(STEPS, dtype=np.int64)
    for _ in range(paths // block):
        shocks = generator.standard_normal((block, STEPS))
        failed = lfilter(numerator, denominator, shocks, axis=1) >= BARRIER * deviation
        first_failures += np.bincount(failed.argmax(axis=1)[failed.any(axis=1)], minlength=STEPS)
    return float(first_failures.sum()) / paths


def rows() -> Iterator[Row]:
    stair, fewer = EXAMPLES / "stair/optimize.toml", PATHS // 20
    pf = prumo_pass().result["reliability"]["overload"]["pf"]
    agree("NumPy's Pf", numpy_pass(fewer), pf, 4 * math.sqrt(pf / fewer))
    ours, theirs, whole = in_turn(lambda: prumo_pass().wall,
                                  lambda: timed(lambda: numpy_pass(fewer)),
                                  lambda: prumo(stair).wall, rounds=3)
    yield speedup("First passage of an ARMA(2, 2), a step: NumPy with `lfilter`",
                  ours / (PATHS * STEPS), theirs / (fewer * STEPS))
    yield multiple("The stair, fitted, optimized and verified: one pass", whole, ours)
    peak = prumo(stair, threads=2).megabytes
    yield Row("Its memory", f"{peak:.0f} MB")
