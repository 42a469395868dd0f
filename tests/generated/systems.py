"""Bundles, cut sets, islands, poles and bounded tails, and designs for systems."""

import math
from functools import partial
from typing import Any

import numpy as np
from scipy import special

from .laws import Law, any_of, beta_of, expectation, phi, ratio_for, solve
from .study import Design, Study, hard


def bundle_beta(count: int, fibre: Law, load: Law, ratio: float) -> float:
    """Daniels' formulas for two and three brittle fibres that share a load."""
    a, b, c = (fibre.below(load.values / (ratio * left)) for left in (3, 2, 1))
    return beta_of(expectation(2 * b * c - b**2 if count == 2
                               else 6 * a * b * c - 3 * a**2 * c - 3 * a * b**2 + a**3))


def bundle_margin(s: Study, count: int, fibre: Law, mean: str) -> str:
    r = [s.variable(f"r{i}", fibre, mean) for i in range(count)]
    every = ", ".join(r)
    median = "2 * max(min(r0, r1), min(r0, r2), min(r1, r2)), " if count == 3 else ""
    return f"max({count} * min({every}), {median}{every}) - S"


@hard
def brittle_bundle(s: Study) -> None:
    """Fibres that pass their load to the others as they break."""
    beta, scale, count, fibre, load = s.beta(), s.scale(), s.pick(2, 3), s.resistance(), s.load()
    ratio = ratio_for(partial(bundle_beta, count, fibre, load), beta)
    s.variable("S", load, scale(1))
    s.rate(beta, g=bundle_margin(s, count, fibre, scale(ratio)))


@hard
def cut_sets(s: Study) -> None:
    """A series of parallel groups under one load."""
    beta, scale, element, load = s.beta(), s.scale(), s.resistance(), s.load()
    groups = [(s.rng.randint(1, 3), s.between(0.85, 1.15)) for _ in range(s.count(2, 6))]

    def pf(ratio: float) -> Any:
        each = [element.below(load.values / (ratio * size))**count for count, size in groups]
        return -np.expm1(np.log1p(-np.minimum(each, 1 - 1e-16)).sum(axis=0))

    ratio = ratio_for(lambda r: beta_of(expectation(pf(r))), beta)
    s.variable("S", load, scale(1))
    margins = []
    for i, (count, size) in enumerate(groups):
        names = [s.variable(f"r{i}_{j}", element, scale(ratio * size)) for j in range(count)]
        margins.append(f"max({', '.join(names + names[:count == 1])}) - S")
    s.rate(beta, **s.system("series", margins, s.chance(0.5)))


@hard
def island(s: Study) -> None:
    """Failure inside a ball away from the mean: a noncentral chi-squared probability."""
    beta, n, radius = s.beta(2), s.count(2, 8), s.between(1.5, 3)
    beta = max(beta, beta_of(special.chndtr(radius**2, n, 1)))
    distance = solve(lambda d: beta_of(special.chndtr(radius**2, n, d * d)), beta, 0.5, 11)
    direction = [s.between(-1, 1) for _ in range(n)]
    centre = [distance * x / math.hypot(*direction) for x in direction]
    total = " + ".join(f"({s.normal(f'u{i}')} - ({x:.12g}))^2" for i, x in enumerate(centre))
    s.rate(beta, g=s.pick(f"{total} - {radius}^2", f"exp(-{radius}^2) - exp(-({total}))"))


@hard
def bounded_tail(s: Study) -> None:
    """A sum of uniform tolerances near its greatest value: the corner of a cube."""
    scale, n, gap = s.scale(), s.count(2, 8), s.decades(0.3, 1)
    for i in range(n):
        s.put("random", **{f"x{i}": {"distribution": "uniform", "min": scale(0), "max": scale(1)}})
    s.rate(beta_of(gap**n / math.factorial(n)),
           g=f"{scale(n - gap)} - ({' + '.join(f'x{i}' for i in range(n))})")


@hard
def amplified_moment(s: Study) -> None:
    """A moment over 1 - P / Pe. Past the pole the formula turns safe, unless it is guarded."""
    beta, scale, guarded = s.beta(1.5), s.scale(), s.chance(0.5)
    strength, moment = (Law("lognormal", s.between(0.08, 0.25)) for _ in range(2))
    both = Law("lognormal", math.sqrt((1 + strength.cov**2) * (1 + moment.cov**2) - 1))
    force = Law("gumbel", s.between(0.1, 0.3))
    # The pole lies a little beyond the wanted beta.
    euler = solve(lambda x: beta_of(force.above(x)), beta + s.between(0.1, 1.5), 0.5, 30)
    left = 1 - force.values / euler

    def pf(ratio: float) -> Any:
        limit = 1 / (ratio * (1 + moment.cov**2) * np.maximum(left, 1e-12))
        return np.where(left > 0, both.below(limit), float(guarded))

    ratio = ratio_for(lambda r: beta_of(expectation(pf(r))), beta)
    s.variable("R", strength, scale(ratio))
    s.variable("M", moment, scale(1))
    s.variable("P", force, "100 kN")
    share = f"(1 - P / ({100 * euler:.12g} kN))"
    s.rate(beta, g=f"R - M / max({share}, 1e-6)" if guarded else f"R - M / {share}")


@hard
def size_bundle(s: Study) -> None:
    """The least fibres of a brittle bundle."""
    scale, count, fibre, load = s.scale(), s.pick(2, 3), s.resistance(), s.load()
    target, beta = s.target(), partial(bundle_beta, count, fibre, load)
    size = ratio_for(beta, target)
    s.free("d", size, scale)
    s.variable("S", load, scale(1))
    s.require("g", target, lambda d: beta(d["d"] / scale.size),
              g=bundle_margin(s, count, fibre, "d"))
    s.minimize(f"d / ({scale(1)})", size)


@hard
def share_risk(s: Study) -> None:
    """Members in series share one target, so the cheap ones should be the safer."""
    target, n = s.target(), s.count(2, 5)
    prices = np.array([s.decades(0.2, 5) for _ in range(n)])
    laws = [Law("lognormal", s.between(0.08, 0.3)) for _ in range(n)]
    zeta = np.array([law.shape for law in laws])

    def betas(multiplier: float) -> Any:
        # At the optimum, price zeta exp(zeta b + zeta^2 / 2) is proportional to the density at b;
        # 1 - Pf of the others is taken as 1, which moves the cost by under 1e-5.
        return np.sqrt(np.maximum(2 * (multiplier - np.log(prices * zeta)), zeta**2)) - zeta

    best = betas(solve(lambda m: beta_of(any_of(phi(-betas(m)))), target, -5, 60))
    sizes = np.exp(zeta * best + zeta**2 / 2)

    def beta(design: Design) -> float:
        return beta_of(any_of([law.below(1 / design[f"d{i}"]) for i, law in enumerate(laws)]))

    for i in range(n):
        s.free(f"d{i}", float(sizes[i]))
    margins = [f"{s.variable(f'R{i}', laws[i], f'd{i}')} - 1" for i in range(n)]
    s.require("g", target, beta, **s.system("series", margins, s.chance(0.5)))
    s.minimize(" + ".join(f"{prices[i]} * d{i}" for i in range(n)), float(prices @ sizes))
