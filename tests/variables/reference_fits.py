"""Prints the figures of these tests that are no closed form, from SciPy alone."""

from pathlib import Path
from typing import Any, Callable

import numpy as np
from scipy import integrate, optimize, stats

LEVELS = np.loadtxt(Path(__file__).parents[2] / "examples/reliability/port-pirie.csv",
                    delimiter=",", skiprows=1)[:, 1]
# Each law from Prumo's parameters, and where the search for them starts.
LAWS: dict[str, tuple[Callable[..., Any], dict[str, float]]] = {
    "gumbel": (stats.gumbel_r, {"location": 4, "scale": 0.2}),
    "gev": (lambda a, b, c: stats.genextreme(-c, a, b),
            {"location": 4, "scale": 0.2, "shape": 0.1}),
    "lognormal": (lambda a, b: stats.lognorm(b, 0, a), {"median": 4, "log_std": 0.1}),
    "normal": (stats.norm, {"mean": 4, "std": 0.2}),
    "gumbel-min": (stats.gumbel_l, {"location": 4, "scale": 0.2}),
    "weibull": (lambda a, b: stats.weibull_min(b, 0, a), {"scale": 4, "shape": 10}),
    "frechet": (lambda a, b: stats.invweibull(b, 0, a), {"scale": 4, "shape": 10}),
    "gamma": (lambda a, b: stats.gamma(b, 0, a), {"scale": 0.014, "shape": 280}),
    "exponential": (lambda a: stats.expon(0, a), {"mean": 4})}


def fit(name: str) -> Any:
    make, start = LAWS[name]

    def loss(p: Any) -> float:
        return float(-make(*p).logpdf(LEVELS).sum())

    best = optimize.minimize(loss, list(start.values()), method="Nelder-Mead",
                             options={"xatol": 1e-9, "fatol": 1e-13, "maxiter": 2000}).x
    steps = np.diag(1e-4 * np.abs(best))
    information = [[(loss(best + a + b) + loss(best - a - b) - loss(best + a - b)
                     - loss(best - a + b)) / (4 * a.sum() * b.sum()) for a in steps] for b in steps]
    for key, value, variance in zip(start, best, np.diag(np.linalg.inv(information))):
        print(f'parameter {{"{name}", "{key}", {value:.6g}, {variance**0.5:.4g}}},')
    law, x, n = make(*best), np.sort(LEVELS), len(LEVELS)
    test = -n - (2 * np.arange(n) + 1) @ (law.logcdf(x) + law.logsf(x[::-1])) / n
    print(f'figures {{"{name}", {-loss(best):.5f}, {law.ppf(0.98):.6g}, {test:.4f}}},')
    return law


def mean_of(function: Callable[[float], Any], law: Any) -> float:
    return float(integrate.quad(lambda x: function(x) * law.pdf(x), law.ppf(1e-14),
                                law.isf(1e-14), epsabs=0, limit=200)[0])


def main() -> None:
    yearly = {name: fit(name) for name in LAWS}["gumbel"]
    settlement = stats.triang(0.3, 0.02, 0.1)

    def overtopping(crest: float) -> float:
        return mean_of(lambda s: 1 - 0.9 * yearly.cdf(crest - s)**50
                       - 0.1 * yearly.cdf(crest - 4 * s)**50, settlement)

    print(f"crest {optimize.brentq(lambda c: overtopping(c) - 0.01, 5, 7, xtol=1e-5):.4f}")
    zeta = np.sqrt(np.log(1.04))
    pf = mean_of(lambda q: stats.lognorm.sf(10, zeta, 0, q / 10 / 1.04**0.5), stats.norm(50, 5))
    print(f"hierarchy {stats.norm.isf(pf):.3f}")
    pf = mean_of(lambda s: stats.norm.cdf(s, 600, 50), stats.genextreme(0.15, 200, 40))
    print(f"gev {stats.norm.isf(pf):.3f}")
    logs = np.log([31.2, 28.4, 35.1, 29.9, 33.0, 26.7, 30.8, 32.3])
    law = stats.lognorm(logs.std(), 0, np.exp(logs.mean()))
    print(f"eight strengths {law.mean():.3f} {law.std():.3f} {law.cdf(24):.4e}")


if __name__ == "__main__":
    main()
