"""Limit states written as formulas, with their true probabilities of failure."""

import math

import numpy as np
from scipy import special

from .laws import (COARSE, COARSE_WEIGHTS, U, Law, any_of, beta_of, expectation, margin_beta,
                   margin_ratio, phi, ratio_for, solve)
from .study import Scale, Study, hard, plain


@plain
def linear(s: Study) -> None:
    """A resistance against up to 499 normal loads, beside variables that g does not use."""
    beta, scale, spread = s.beta(), s.scale(), s.decades(0.1, 3)
    loads = s.normal_sum("q", s.count(1, 499), 10, 1, scale)
    s.normal("R", scale(10 + beta * math.hypot(1, spread)), scale(spread))
    for i in range(s.pick(0, 0, 3)):
        s.normal(f"unused{i}")
    s.rate(beta, g=s.pick(f"R - {loads}", f"(R - {loads}) / ({scale(10)})"))


@plain
def correlated(s: Study) -> None:
    """A linear margin of normal variables that share one factor."""
    beta, scale, n = s.beta(), s.scale(), s.count(2, 20)
    loading = np.array([s.between(-0.6, 0.9) for _ in range(n)])
    std = np.array([s.decades(0.2, 2) for _ in range(n)])
    rho = np.outer(loading, loading) + np.diag(1 - loading**2)
    s.put("", correlation=[[f"x{i}", f"x{j}", rho[i, j]] for i in range(n) for j in range(i)])
    total = " + ".join(s.normal(f"x{i}", scale(5), scale(std[i])) for i in range(n))
    s.rate(beta, g=f"{scale(5 * n + beta * math.sqrt(std @ rho @ std))} - ({total})")


@plain
def product(s: Study) -> None:
    """Powers of lognormal variables, of which two may be correlated."""
    beta, n = s.beta(), s.count(2, 12)
    laws = [Law("lognormal", s.between(0.03, 0.4)) for _ in range(n)]
    powers = [s.pick(1, 1, -1, -1, 2, 0.5, -2, 3) for _ in range(n)]
    means = [s.decades(1e-2, 1e3) for _ in range(n)]
    variance = sum((p * law.shape)**2 for p, law in zip(powers, laws))
    if s.chance(0.5):
        rho = s.between(-0.5, 0.7)
        s.put("", correlation=[["x0", "x1", rho]])
        variance += 2 * powers[0] * powers[1] * math.log1p(rho * laws[0].cov * laws[1].cov)
    median = sum(p * (math.log(m) - law.shape**2 / 2) for p, m, law in zip(powers, means, laws))
    limit = math.exp(median - beta * math.sqrt(variance))
    term = " * ".join(f"{s.variable(f'x{i}', laws[i], means[i])}^({powers[i]})" for i in range(n))
    s.rate(beta, g=s.pick(f"{term} - {limit:.12g}", f"{term} / {limit:.12g} - 1",
                          f"log({term} / {limit:.12g})"))


@plain
def resistance_and_load(s: Study) -> None:
    """R - S, for most pairs of distributions."""
    beta, scale, resistance = s.beta(), s.scale(), s.resistance()
    load = s.pick(s.load(), s.load(), Law(s.pick("gamma", "frechet"), s.between(0.1, 0.3)))
    s.variable("R", resistance, scale(margin_ratio(resistance, load, beta)))
    s.variable("S", load, scale(1))
    s.rate(beta, g="1 - S / R" if resistance.name != "normal" and s.chance(0.3) else "R - S")


@plain
def dead_and_live(s: Study) -> None:
    """A strength and its model error against a normal dead load and a Gumbel live load."""
    beta, scale, share = s.beta(), s.scale(), s.between(0.2, 0.8)
    strength, error = (Law("lognormal", s.between(0.04, 0.15)) for _ in range(2))
    both = Law("lognormal", math.sqrt((1 + strength.cov**2) * (1 + error.cov**2) - 1))
    dead, live = Law("normal", 0.1), Law("gumbel", s.between(0.15, 0.4))
    load = (1 - share) * dead.values[COARSE, None] + share * live.values[None, COARSE]
    ratio = ratio_for(lambda r: beta_of(COARSE_WEIGHTS @ both.below(load / r) @ COARSE_WEIGHTS),
                      beta)
    s.variable("R", strength, scale(ratio))
    s.variable("theta", error, 1)
    s.variable("D", dead, scale(1 - share))
    s.variable("L", live, scale(share))
    s.rate(beta, g="theta * R - D - L")


@hard
def two_sided(s: Study) -> None:
    """A tolerance, which fails on either side."""
    beta, scale, offset = s.beta(), s.scale(), s.pick(0, s.decades(0.01, 1))
    limit = solve(lambda t: beta_of(phi(offset - t) + phi(-offset - t)), beta, 0.1, 12)
    x = f"({s.normal_sum('x', s.count(2, 60), 20 + offset, 1, scale)} - {scale(20)})"
    t = f"({scale(limit)})"
    s.rate(beta, g=s.pick(f"{t} - abs{x}", f"{t}^2 - {x}^2", f"min({t} - {x}, {t} + {x})"))


@hard
def hidden_mode(s: Study) -> None:
    """Independent linear modes of unlike scales and sizes, in series."""
    first, as_formula = s.beta(1.5), s.chance(0.6)
    betas = [first] + [first + s.between(0, 1.5) for _ in range(s.count(1, 5))]
    s.rng.shuffle(betas)
    margins = []
    for i, beta in enumerate(betas):
        scale = Scale(s.decades(1e-3, 1e4)) if as_formula else s.scale()
        loads = s.normal_sum(f"m{i}_", s.count(1, 40), 10, 1, scale)
        margins.append(f"{scale(10 + beta)} - {loads}")
    s.rate(beta_of(any_of(phi(-np.array(betas)))), **s.system("series", margins, as_formula))


@hard
def weakest_link(s: Study) -> None:
    """A chain of up to 100 links under one load."""
    beta, scale, n, link = s.beta(), s.scale(), s.count(2, 100), s.resistance()
    load = Law(s.pick("normal", "gumbel"), s.decades(0.02, 0.3))
    ratio = ratio_for(lambda r: beta_of(expectation(
        -np.expm1(n * np.log1p(-np.minimum(link.below(load.values / r), 1 - 1e-16))))), beta)
    links = [s.variable(f"r{i}", link, scale(ratio)) for i in range(n)]
    s.variable("S", load, scale(1))
    if n > 12 or s.chance(0.5):
        s.rate(beta, g=f"min({', '.join(links)}) - S")
    else:
        s.rate(beta, **s.system("series", [f"{r} - S" for r in links], False))


@hard
def parallel(s: Study) -> None:
    """Up to six elements under one load, of which all must fail."""
    beta, scale, n, element, load = s.beta(), s.scale(), s.count(2, 6), s.resistance(), s.load()
    sizes = [s.between(0.9, 1.1) for _ in range(n)]
    ratio = ratio_for(lambda r: beta_of(expectation(
        np.prod([element.below(load.values / (r * size)) for size in sizes], axis=0))), beta)
    s.variable("S", load, scale(1))
    margins = [f"{s.variable(f'r{i}', element, scale(ratio * sizes[i]))} - S" for i in range(n)]
    s.rate(beta, **s.system("parallel", margins, s.chance(0.5)))


@hard
def gamma_sum(s: Study) -> None:
    """The sum of up to 500 skewed loads, which is itself gamma."""
    beta, scale, n, law = s.beta(), s.scale(), s.count(3, 500), Law("gamma", s.between(0.15, 1))
    limit = special.gammainccinv(n * law.shape, phi(-beta)) / law.shape
    total = " + ".join(s.variable(f"x{i}", law, scale(1)) for i in range(n))
    s.rate(beta, g=f"{scale(limit)} - ({total})")


def defect_beta(resistance: Law, load: Law, chance: float, left: float, ratio: float) -> float:
    """Of R - S, where by some chance only a share of R is left."""
    return beta_of(chance * phi(-margin_beta(resistance, load, left * ratio))
                   + (1 - chance) * phi(-margin_beta(resistance, load, ratio)))


@hard
def rare_switch(s: Study) -> None:
    """A rare defect lowers the resistance."""
    beta, scale, resistance, load = s.beta(2), s.scale(), s.resistance(), s.load()
    chance, left = s.decades(1e-4, 0.05), s.between(0.4, 0.8)
    ratio = ratio_for(lambda r: defect_beta(resistance, load, chance, left, r), beta)
    s.variable("R", resistance, scale(ratio))
    s.variable("S", load, scale(1))
    s.put("random", c={"distribution": "uniform", "min": 0, "max": 1})
    s.rate(beta, g=s.pick(f"if(c < {chance}, {left} * R, R) - S",
                          f"R * if(c > {1 - chance:.12g}, {left}, 1) - S"))


@hard
def steps(s: Study) -> None:
    """A margin that is rounded down to whole steps, so that it fails below one step."""
    beta, scale, step = s.beta(), s.scale(), s.decades(0.02, 1.5)
    s.normal("R", scale(10 + step + beta), scale(0.6))
    loads = s.normal_sum("q", s.count(1, 10), 10, 0.8, scale)
    s.rate(beta, g=f"floor((R - {loads}) / ({scale(step)}))")


@hard
def ripple(s: Study) -> None:
    """A plane with a ripple, from a solver's noise to waves with many design points."""
    beta, height, waves = s.beta(), s.decades(0.005, 0.7), s.decades(1, 100)
    slope, phase = s.between(0, 1), s.between(0, 6)
    # The spacing of U resolves 100 radians a unit six times a period.
    shift = height * np.sin(waves * U + phase) - slope * U
    limit = solve(lambda c: beta_of(expectation(phi(-c - shift))), beta, -2, 15)
    s.normal("v")
    total = s.normal_sum("u", s.count(1, 6), 0, 1, Scale())
    s.rate(beta, g=f"{limit:.12g} - {total} - {slope} * v + {height} * sin({waves} * v + {phase})")


@hard
def band(s: Study) -> None:
    """Failure inside a band, as at resonance, with safety beyond it."""
    near, scale, width = s.between(1, 6), s.scale(), s.decades(0.05, 2)
    x = s.normal_sum("x", s.count(2, 10), 20, 1, scale)
    middle, half = scale(20 + near + width / 2), scale(width / 2)
    s.rate(beta_of(phi(-near) - phi(-near - width)),
           g=s.pick(f"abs({x} - {middle}) - {half}", f"({x} - {middle})^2 - ({half})^2"))


@hard
def paraboloid(s: Study) -> None:
    """A surface curved towards the origin or away from it, in up to 50 directions."""
    beta, n = s.beta(), s.count(1, 50)
    curvature = s.pick(-1, 1) * s.decades(0.02, 0.5) / math.sqrt(n)
    squares = n * Law("gamma", math.sqrt(2 / n)).values  # chi-squared
    limit = solve(lambda c: beta_of(expectation(phi(-c - curvature * squares))), beta, -30, 80)
    total = " + ".join(s.normal(f"v{i}") + "^2" for i in range(n))
    s.rate(beta, g=f"{limit:.12g} - {s.normal('u')} + ({curvature:.12g}) * ({total})")


@hard
def sphere(s: Study) -> None:
    """The length of a random vector: every direction has a design point."""
    beta, scale, n = s.beta(), s.scale(), s.count(2, 12)
    radius = math.sqrt(2 * special.gammainccinv(n / 2, phi(-beta)))
    total = " + ".join(s.normal(f"x{i}", scale(0), scale(1)) + "^2" for i in range(n))
    s.rate(beta, g=s.pick(f"{scale(radius)} - sqrt({total})", f"({scale(radius)})^2 - ({total})"))


@hard
def saddle(s: Study) -> None:
    """A product of two normal variables, with little or no slope at the mean."""
    beta, mean = s.beta(), s.pick(0, s.decades(0.01, 1))
    size = np.maximum(np.abs(mean + U), 1e-9)
    limit = solve(lambda c: beta_of(expectation(phi(-c / size))), beta, 0.01, 60)
    s.rate(beta, g=f"{limit:.12g} - {s.normal('x', mean)} * {s.normal('y')}")


@hard
def plateau(s: Study) -> None:
    """An overload that is zero nearly everywhere, so that g is flat around the mean."""
    beta, scale, allowed = s.beta(), s.scale(), s.decades(0.02, 0.8)
    excess = f"{s.normal_sum('q', s.count(2, 100), 30, 1, scale)} - {scale(30 + beta - allowed)}"
    s.rate(beta, g=f"{scale(allowed)} - " + s.pick(
        f"max({scale(0)}, {excess})", f"if({excess} > {scale(0)}, {excess}, {scale(0)})"))
