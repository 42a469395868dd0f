"""SciPy's frozen distributions as random variables. SciPy is imported only once one is met."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from . import _abi
from ._arrays import Array, view
from ._guard import Guard
from ._plugin import Lender, Setup, index_of, option
from .errors import StudyError

# Prumo's own are the same laws, and are quicker and exact far into the tails.
SAME_LAWS = {"norm": ("normal", "mean", "std"), "lognorm": ("lognormal", "mean", "std", "min"),
             "gumbel_r": ("gumbel", "mean", "std"), "gumbel_l": ("gumbel-min", "mean", "std"),
             "uniform": ("uniform", "min", "max"), "expon": ("exponential", "mean", "min")}
# SciPy often takes an upper tail from 1 - p, which rounds to 1 a little past this many deviations.
LAST_SURE_SCORE = 8.0
# Of a discrete law with no end: the chance that is cut from each tail, and the most values.
DISCRETE_TAIL = 1e-15
MOST_VALUES = 10_000


def is_law(value: object) -> bool:
    return all(callable(getattr(value, method, None)) for method in ("ppf", "isf", "support"))


def stock_name(law: Any) -> str | None:
    """Of a law that its name and parameters define; None for a histogram or a user's subclass."""
    import scipy.stats
    family = getattr(law, "dist", law)
    name = getattr(family, "name", "")
    if name == "levy_stable":  # a setting beside its parameters changes the law
        return None
    return str(name) if type(getattr(scipy.stats, name, None)) is type(family) else None


def label_of(law: Any) -> str:
    given = [repr(float(value)) for value in getattr(law, "args", ())]
    given += [f"{key}={float(value)!r}" for key, value in getattr(law, "kwds", {}).items()]
    return f"{stock_name(law) or type(getattr(law, 'dist', law)).__name__}({', '.join(given)})"


def discrete_keys(law: Any, where: str) -> dict[str, Any]:
    family = getattr(law, "dist", law)
    if hasattr(family, "xk"):
        values, weights = family.xk + (law.support()[0] - family.xk[0]), family.pk
    else:
        low, high = law.ppf(DISCRETE_TAIL), law.isf(DISCRETE_TAIL)
        if not high - low < MOST_VALUES:
            raise StudyError(f"{where}: more than {MOST_VALUES} values; use a continuous law")
        values = np.arange(low, high + 0.5)
        weights = law.pmf(values)
    return {"distribution": "discrete", "values": values[weights > 0],
            "weights": weights[weights > 0]}


def own_keys(law: Any, where: str) -> dict[str, Any] | None:
    """The keys of the same law among Prumo's own, if there is one."""
    with np.errstate(all="ignore"):
        median = law.ppf(0.5)
    if np.ndim(median) != 0 or not math.isfinite(median):
        raise StudyError(f"{where}: the distribution needs one valid number for each parameter")
    if hasattr(law, "pmf") and not hasattr(getattr(law, "dist", law), "pdf"):
        return discrete_keys(law, where)
    if (same := SAME_LAWS.get(stock_name(law) or "")) is None:
        return None
    low, high = law.support()
    figures = {"mean": law.mean(), "std": law.std(), "min": low, "max": high}
    return {"distribution": same[0], **{key: float(figures[key]) for key in same[1:]}}


@dataclass(frozen=True)
class ScaledLaw:
    law: Any
    to_si: float

    def quantiles(self, u: Array) -> Array:
        """Each tail from its own end, where its probability has all its digits."""
        from scipy.special import ndtr
        x = np.full(len(u), np.nan)
        for side, inverse in ((u <= 0, self.law.ppf), (u > 0, self.law.isf)):
            if side.any():
                x[side] = inverse(ndtr(-np.abs(u[side])))
        return x

    def transform(self, count: int, given: int, out: int) -> None:
        u = view(given, count).copy()
        view(out, count)[:] = np.nan
        x = self.quantiles(u)
        # Where SciPy has no number, the tail goes on in a straight line.
        for sign in (-1.0, 1.0):
            lost = ~np.isfinite(x) & (sign * u > LAST_SURE_SCORE)
            if lost.any():
                near, far = self.quantiles(sign * np.array([LAST_SURE_SCORE - 1, LAST_SURE_SCORE]))
                x[lost] = np.clip(far + (far - near) * (sign * u[lost] - LAST_SURE_SCORE),
                                  *self.law.support())
        view(out, count)[:] = x * self.to_si


def lend_laws(laws: dict[str, Any], guard: Guard) -> _abi.Plugin:
    """The plugin `scipy`. Its option `law` is a label, and `scale` is 1 in the variable's unit."""
    lender: Lender[ScaledLaw] = Lender(guard)
    moments: dict[int, tuple[float, float]] = {}

    def make(setup: Setup) -> ScaledLaw:
        index_of(setup.text("law"), laws, "law from Python")
        return ScaledLaw(laws[setup.text("law")], setup.number("scale", "*"))

    def fix(handle: int, _inputs: int, marginal: Any, _: int) -> int:
        scaled = lender.instances[handle]
        if id(scaled.law) not in moments:
            moments[id(scaled.law)] = float(scaled.law.mean()), float(scaled.law.std())
        mean, std = moments[id(scaled.law)]
        marginal.contents.law = handle
        marginal.contents.mean, marginal.contents.std = mean * scaled.to_si, std * scaled.to_si
        return _abi.OK

    functions = _abi.Distribution(None, _abi.FIX(guard.callback(fix)),
                                  lender.method(_abi.TRANSFORM, ScaledLaw.transform, None),
                                  _abi.RELEASE(lambda _: None))
    import scipy
    options = [option("law", _abi.OPTION_TEXT), option("scale", _abi.OPTION_NUMBER, "*", "1")]
    return lender.plugin(make, functions, options, {}, kind=_abi.KIND_DISTRIBUTION, name=b"scipy",
                         version=scipy.__version__.encode())
