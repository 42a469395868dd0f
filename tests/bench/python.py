"""Monte Carlo on a Python function, against NumPy alone sampling and evaluating it."""

import math
import sys
from typing import Any, Callable, Iterator

import numpy as np

from harness import EXAMPLES, PROGRAM, Row, agree, in_turn, multiple, timed

sys.path.insert(0, f"{PROGRAM.removesuffix('bin/prumo')}lib/python")
import prumo  # noqa: E402

SAMPLES = 5_000_000
BLOCK = 10_000  # stays in the cache
Draw = Callable[[np.random.Generator], Any]


def bending(theta_r: Any, theta_s: Any, g: Any, q: Any, fc: Any, fy: Any) -> Any:
    force = 6.283 * fy
    capacity = theta_r * force * (38.5 - 0.4 / (0.68 * 14) * force / fc)
    return capacity - theta_s * (g + q + 1.505) * 200


def draw_for_bending(random: np.random.Generator) -> Any:
    """The quickest way to each distribution."""
    sigma = math.sqrt(math.log1p(0.05**2))
    scale = 4.14 * math.sqrt(6) / math.pi
    u = random.standard_normal((5, BLOCK))
    theta_r, theta_s = np.exp(sigma * u[:2] - sigma**2 / 2)
    q = 16.55 - np.euler_gamma * scale - scale * np.log(random.standard_exponential(BLOCK))
    return theta_r, theta_s, 12.6 + 1.26 * u[2], q, 2.99 + 0.299 * u[3], 54.48 + 2.724 * u[4]


def draw_two_normals(random: np.random.Generator) -> Any:
    return random.normal(250, 30, BLOCK), random.normal(100, 40, BLOCK)


def compared(work: str, study: Any, margin: Callable[..., Any], draw: Draw) -> Row:
    def with_prumo() -> float:
        """With its second opinion, as a user would run it."""
        settings = {"limit_states": {"g": {"g": margin}}, "reliability.use": "mc",
                    "reliability.mc": {"samples": SAMPLES, "target_cov": 0}}
        return prumo.run(study, settings).reliability["g"].pf

    def with_numpy() -> float:
        random = np.random.default_rng(1)
        return sum(np.count_nonzero(margin(*draw(random)) <= 0)
                   for _ in range(SAMPLES // BLOCK)) / SAMPLES

    pf = with_prumo()
    agree("NumPy's Pf", with_numpy(), pf, 4 * math.sqrt(2 * pf / SAMPLES))
    return multiple(work, *in_turn(lambda: timed(with_prumo) / SAMPLES,
                                   lambda: timed(with_numpy) / SAMPLES))


def rows() -> Iterator[Row]:
    yield compared("Monte Carlo on a Python function, a sample: NumPy alone",
                   EXAMPLES / "formulas/formula-sampling.toml", bending, draw_for_bending)
    two = {"R": {"distribution": "normal", "mean": 250, "std": 30},
           "S": {"distribution": "normal", "mean": 100, "std": 40}}
    yield compared("The same for `R - S`", {"random": two}, lambda R, S: R - S, draw_two_normals)
