"""Truncated, discrete and tabulated laws, periods, random parameters, copulas, k-of-n and fits.

SciPy's own distributions give the truth."""

import math
from typing import Any, Callable

import numpy as np
from scipy import stats

from .laws import COARSE, COARSE_WEIGHTS, U, Law, beta_of, expectation, phi, ratio_for, solve
from .study import Scale, Study, hard, plain


def values_of(law: Any, below: Any = phi(U), above: Any = phi(-U)) -> Any:
    """The quantiles of a SciPy law, each from the tail that keeps its digits."""
    return np.where(below < 0.5, law.ppf(below), law.isf(above))


def rate_load(s: Study, beta: float, scale: Scale, load: Any) -> None:
    """R - S, given the values of S at the points U."""
    resistance = s.resistance()
    ratio = ratio_for(lambda r: beta_of(expectation(resistance.below(load / r))), beta)
    s.variable("R", resistance, scale(ratio))
    s.rate(beta, g="R - S")


def own_load(s: Study, scale: Scale) -> tuple[Any, dict[str, Any]]:
    """A law of about 1 by its own parameters, for SciPy and for the study."""
    spread, shape, skew = s.between(0.08, 0.3), s.between(4, 12), s.between(-0.25, 0.15)
    placed: dict[str, Any] = {"location": scale(1), "scale": scale(spread)}
    shaped: dict[str, Any] = {"scale": scale(1), "shape": shape}
    choices: list[tuple[str, Any, dict[str, Any]]] = [
        ("gumbel", stats.gumbel_r(1, spread), placed),
        ("gev", stats.genextreme(-skew, 1, spread), {**placed, "shape": skew}),
        ("weibull", stats.weibull_min(shape), shaped),
        ("frechet", stats.invweibull(shape + 4), {**shaped, "shape": shape + 4}),
        ("gamma", stats.gamma(shape, scale=0.125), {"scale": scale(0.125), "shape": shape}),
        ("lognormal", stats.lognorm(spread), {"median": scale(1), "log_std": spread})]
    name, law, keys = s.pick(*choices)
    return law, {"distribution": name, **keys}


@hard
def own_parameters(s: Study) -> None:
    """A load by its own parameters, often as the largest of several periods."""
    scale, periods = s.scale(), s.pick(1, 50, s.count(2, 600))
    law, keys = own_load(s, scale)
    s.put("random", S={**keys, "largest_of": periods} if periods > 1 else keys)
    logarithm = stats.norm.logcdf(U) / periods
    rate_load(s, s.between(1, 5), scale, values_of(law, np.exp(logarithm), -np.expm1(logarithm)))


@plain
def nominal_values(s: Study) -> None:
    """A strength by its fractile, and a load by its bias."""
    beta, scale, strength, load = s.beta(), s.scale(), s.resistance(), s.load()
    fractile, bias = s.pick(0.05, 0.05, 0.001, 0.5), s.between(0.6, 1.1)
    ratio = ratio_for(lambda r: beta_of(expectation(strength.below(load.values / r))), beta)
    nominal = ratio * solve(strength.below, fractile, 0.01, 2)
    s.put("random",
          R={"distribution": strength.name, "nominal": scale(nominal), "fractile": fractile,
             **s.pick({"cov": strength.cov}, {"std": scale(strength.cov * ratio)})},
          S={"distribution": load.name, "nominal": scale(1 / bias), "bias": bias, "cov": load.cov})
    s.rate(beta, g="R - S")


@hard
def truncated(s: Study) -> None:
    """A load that is cut at either end, or at both."""
    scale = s.scale()
    law, keys = own_load(s, scale)
    below, above = s.pick(0, s.between(0.01, 0.5)), s.pick(0, s.decades(1e-5, 0.3))
    above = above if below or above else 0.01
    bounds = {"min": scale(law.ppf(below))} if below else {}
    if above:
        bounds["max"] = scale(law.isf(above))
    s.put("random", S={**keys, "truncate": bounds})
    kept = 1 - below - above
    rate_load(s, s.beta(), scale, values_of(law, below + kept * phi(U), above + kept * phi(-U)))


@hard
def piecewise(s: Study) -> None:
    """A triangular load, or a histogram that may have an empty bin."""
    scale = s.scale()
    if s.chance(0.4):
        peak = s.pick(0, 1, s.between(0, 1), s.between(0, 1))
        law = stats.triang(peak, 0.5, 1)
        s.put("random", S={"distribution": "triangular", "min": scale(0.5),
                           "mode": scale(0.5 + peak), "max": scale(1.5)})
        load = law.ppf(phi(U))
    else:
        counts = [s.decades(1e-3, 1) for _ in range(s.count(2, 12))]
        counts.insert(1, s.pick(0, 0.5, 0.5))
        x = np.linspace(0.5, 1.5, len(counts) + 1)
        cdf = np.cumsum([0.0] + counts) / sum(counts)
        s.put("random", S={"distribution": "table", "x": [scale(v) for v in x], "cdf": list(cdf)})
        load = np.interp(phi(U), cdf, x)
    rate_load(s, s.beta(), scale, load)


def defects(s: Study, resistance: Law, load: Law) -> tuple[str, Callable[[float], float]]:
    """One or two discrete factors on a resistance: their product, and beta by the ratio."""
    factors, chances, names = np.ones(1), np.ones(1), []
    for i in range(s.pick(1, 1, 2)):
        values = [1.0] + [s.between(0.4, 1.2) for _ in range(s.count(1, 6))]
        weights = [1.0] + [s.decades(1e-5, 1) for _ in values[1:]]
        # The values themselves, or codes for them, in an order that tells nothing.
        codes = s.rng.sample(range(len(values)), len(values)) if s.chance(0.3) else []
        s.put("random", **{f"k{i}": {"distribution": "discrete", "values": codes or values,
                                     "weights": weights}})
        by_code = " + ".join(f"{value} * (k{i} == {code})" for value, code in zip(values, codes))
        factors = np.outer(factors, values).ravel()
        chances = np.outer(chances, weights).ravel() / sum(weights)
        names.append(f"({by_code})" if codes else f"k{i}")
    return " * ".join(names), lambda ratio: beta_of(expectation(
        chances @ resistance.below(load.values / (ratio * factors[:, None]))))


@hard
def discrete(s: Study) -> None:
    """Rare defects, each with its own loss of strength."""
    beta, scale, resistance, load = s.beta(), s.scale(), s.resistance(), s.load()
    product, beta_at = defects(s, resistance, load)
    s.variable("R", resistance, scale(ratio_for(beta_at, beta)))
    s.variable("S", load, scale(1))
    s.rate(beta, g=f"{product} * R - S")


@hard
def size_for_defects(s: Study) -> None:
    """The least resistance that meets a target in spite of such defects."""
    resistance, load = s.resistance(), s.load()
    target, scale = s.target(), s.scale()
    product, beta_at = defects(s, resistance, load)
    size = ratio_for(beta_at, target)
    s.free("d", size, scale)
    s.variable("R", resistance, "d")
    s.variable("S", load, scale(1))
    s.require("g", target, lambda d: beta_at(d["d"] / scale.size), g=f"{product} * R - S")
    s.minimize(f"d / ({scale(1)})", size)


@hard
def random_parameters(s: Study) -> None:
    """A load whose mean is itself random, or discrete, as in a mixture."""
    beta, scale, resistance, load = s.beta(), s.scale(), s.resistance(), s.load()
    if s.chance(0.3):
        storm = s.decades(1e-3, 0.3)
        means, weights = np.array([1, s.between(1.2, 2.5)]), np.array([1 - storm, storm])
        s.put("random", m={"distribution": "discrete", "values": list(means),
                           "weights": list(weights)})
    else:
        parent = Law(s.pick("lognormal", "gamma"), s.between(0.05, 0.3))
        means, weights = parent.values[COARSE], COARSE_WEIGHTS
        s.variable("m", parent, 1)
    both = means[:, None] * load.values
    ratio = ratio_for(lambda r: beta_of(expectation(weights @ resistance.below(both / r))), beta)
    s.variable("S", load, f"m * ({scale(1)})")
    s.variable("R", resistance, scale(ratio))
    s.rate(beta, g="R - S")


def both_below(family: str, theta: float, a: float, b: float) -> float:
    """The copula itself, where Prumo works from its derivative."""
    if family == "clayton":
        return float((a**-theta + b**-theta - 1)**(-1 / theta))
    if family == "gumbel":
        return math.exp(-((-math.log(a))**theta + (-math.log(b))**theta)**(1 / theta))
    return -math.log1p(math.expm1(-theta * a) * math.expm1(-theta * b) / math.expm1(-theta)) / theta


@hard
def copula(s: Study) -> None:
    """Two strengths that both fall short, or two loads that both run over; or either."""
    beta, scale, family = s.between(1, 5), s.scale(), s.pick("gumbel", "clayton", "frank")
    theta = {"gumbel": s.between(1.1, 5), "clayton": s.decades(0.2, 8),
             "frank": s.pick(-0.4, 1) * s.between(1, 12)}[family]
    are_loads, kind, gap = s.chance(0.5), s.pick("series", "parallel"), s.between(0, 0.7)

    def pf(z: float) -> float:
        a, b = float(phi(-z)), float(phi(-z - gap))
        both = (a + b - 1 + both_below(family, theta, 1 - a, 1 - b) if are_loads
                else both_below(family, theta, a, b))
        return both if kind == "parallel" else a + b - both

    z = solve(lambda x: beta_of(pf(x)), beta, -2, 6)
    margins = []
    for name, score in (("a", z), ("b", z + gap)):
        law = s.load() if are_loads else s.resistance()
        limit = scale(float(np.interp(score if are_loads else -score, U, law.values)))
        s.variable(name, law, scale(1))
        margins.append(f"{limit} - {name}" if are_loads else f"{name} - {limit}")
    s.put("", copula=[[*s.pick("ab", "ba"), family, theta]])
    s.rate(beta, **s.system(kind, margins, s.chance(0.5)))


@hard
def k_of_n(s: Study) -> None:
    """So many of up to twelve elements under one load must fail."""
    beta, scale, n, element, load = s.beta(), s.scale(), s.count(3, 12), s.resistance(), s.load()
    k = s.rng.randint(2, n - 1)
    ratio = ratio_for(lambda r: beta_of(expectation(
        stats.binom.sf(k - 1, n, element.below(load.values / r)))), beta)
    s.variable("S", load, scale(1))
    margins = [f"{s.variable(f'r{i}', element, scale(ratio))} - S" for i in range(n)]
    s.rate(beta, **s.system("parallel", margins, False), at_least=k)


@plain
def fitted(s: Study) -> None:
    """A load that is fitted to its records."""
    scale = s.scale()
    name, family, held = s.pick(("gumbel", stats.gumbel_r, {}), ("normal", stats.norm, {}),
                                ("lognormal", stats.lognorm, {"floc": 0}),
                                ("weibull", stats.weibull_min, {"floc": 0}),
                                ("gamma", stats.gamma, {"floc": 0}))
    data = [round(s.rng.lognormvariate(0, 0.2), 3) for _ in range(s.count(30, 200))]
    s.put("random", S={"distribution": name, "data": [scale(x) for x in data]})
    rate_load(s, s.beta(), scale, values_of(family(*family.fit(data, **held))))


@plain
def skewed_process(s: Study) -> None:
    """Independent steps of a load that is not normal, against one resistance."""
    beta, scale, steps = s.between(1, 3), s.scale(), s.count(2, 30)
    law, keys = own_load(s, scale)
    s.put("process.S", **keys, steps=steps)
    logarithm = stats.norm.logcdf(U) / steps
    rate_load(s, beta, scale, values_of(law, np.exp(logarithm), -np.expm1(logarithm)))
