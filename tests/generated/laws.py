"""Distributions by mean and coefficient of variation, and quadrature over them."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Callable

import numpy as np
from numpy.typing import NDArray
from scipy import optimize, special

Array = NDArray[np.float64]

# The trapezoidal rule in standard normal space. Even at a jump its error in beta is about half
# the spacing, and beyond 10 lies no probability that matters at beta 7.
U: Array = np.linspace(-10, 10, 2001)
WEIGHTS: Array = np.exp(-U**2 / 2) / np.exp(-U**2 / 2).sum()
# Every twentieth point is enough for a smooth integrand, as in a product of rules.
COARSE = slice(None, None, 20)
COARSE_WEIGHTS: Array = WEIGHTS[COARSE] / WEIGHTS[COARSE].sum()


def phi(x: Any) -> Any:
    """The standard normal distribution function."""
    return special.ndtr(x)


def beta_of(pf: Any) -> float:
    return float(-special.ndtri(min(max(float(pf), 1e-300), 1 - 1e-16)))


def expectation(values: Any) -> float:
    """Of values at the points U."""
    return float(WEIGHTS @ values)


def any_of(probabilities: Any) -> float:
    """That one or more of some independent events happen."""
    return float(-np.expm1(np.log1p(-np.minimum(probabilities, 1 - 1e-16)).sum()))


def solve(rising: Callable[[float], float], level: float, low: float, high: float) -> float:
    """Where a rising function reaches a level."""
    return float(optimize.brentq(lambda x: rising(x) - level, low, high,
                                 xtol=1e-13 * (high - low), rtol=1e-10))


def least(f: Callable[[float], float], low: float, high: float) -> float:
    """The least value of a function with one minimum, the bounds included."""
    inner = optimize.minimize_scalar(f, bounds=(low, high), method="bounded",
                                     options={"xatol": 1e-5 * (high - low)})
    return min(float(inner.fun), f(low), f(high))


@dataclass(frozen=True)
class Law:
    """A distribution of mean 1. Multiply it by the mean that is wanted."""

    name: str
    cov: float

    @cached_property
    def shape(self) -> float:
        """The standard deviation of a lognormal's logarithm, or the family's shape or scale."""
        if self.name == "lognormal":
            return math.sqrt(math.log1p(self.cov**2))
        if self.name == "gumbel":
            return self.cov * math.sqrt(6) / math.pi
        if self.name == "gamma":
            return self.cov**-2
        if self.name in ("weibull", "frechet"):
            # X is a power of a standard exponential variable; this is the exponent.
            sign = 1 if self.name == "weibull" else -1
            return sign * solve(
                lambda p: math.lgamma(1 + 2 * sign * p) - 2 * math.lgamma(1 + sign * p),
                math.log1p(self.cov**2), 1e-4, 0.499)
        return self.cov

    @cached_property
    def values(self) -> Any:
        """At the points U."""
        s = self.shape
        if self.name == "normal":
            return 1 + s * U
        if self.name == "lognormal":
            return np.exp(s * U - s * s / 2)
        if self.name == "gumbel":
            return 1 - s * (np.euler_gamma + np.log(-special.log_ndtr(U)))
        if self.name == "gamma":
            return np.where(U < 0, special.gammaincinv(s, phi(U)),
                            special.gammainccinv(s, phi(-U))) / s
        if self.name == "uniform":
            return 1 + math.sqrt(3) * s * (2 * phi(U) - 1)
        return (-special.log_ndtr(-U if s > 0 else U))**s / math.gamma(1 + s)

    def below(self, x: Any) -> Any:
        """P(X <= x), exact in the lower tail: for the laws of resistances."""
        s = self.shape
        if self.name == "normal":
            return phi((x - 1) / s)
        x = np.maximum(x, 1e-300)
        if self.name == "lognormal":
            return phi(np.log(x) / s + s / 2)
        if self.name == "gamma":
            return special.gammainc(s, s * x)
        assert self.name == "weibull"
        return -np.expm1(-np.exp(np.minimum(np.log(x * math.gamma(1 + s)) / s, 50)))

    def above(self, x: Any) -> Any:
        """P(X > x), exact in the upper tail: for the laws of loads."""
        s = self.shape
        if self.name == "normal":
            return phi((1 - x) / s)
        if self.name == "lognormal":
            return phi(-np.log(np.maximum(x, 1e-300)) / s - s / 2)
        assert self.name == "gumbel"
        return -np.expm1(-np.exp(np.minimum((1 - x) / s - np.euler_gamma, 50)))


def margin_beta(resistance: Law, load: Law, ratio: float) -> float:
    """Of R - S, where the mean of R is `ratio` times that of S."""
    return beta_of(expectation(resistance.below(load.values / ratio)))


def ratio_for(beta: Callable[[float], float], wanted: float) -> float:
    """The ratio of resistance to load at which `beta` of it is the wanted one."""
    return math.exp(solve(lambda x: beta(math.exp(x)), wanted, -5, 12))


def margin_ratio(resistance: Law, load: Law, wanted: float) -> float:
    return ratio_for(lambda ratio: margin_beta(resistance, load, ratio), wanted)
