"""Optimizations written as formulas, with their true optima."""

import math
from functools import partial

import numpy as np

from .laws import (Law, any_of, beta_of, least, margin_beta, margin_ratio, phi, ratio_for, solve)
from .ratings import defect_beta
from .study import Design, Scale, Study, hard, plain


def member_beta(name: str, resistance: Law, load: Law, mean_load: float, design: Design) -> float:
    return margin_beta(resistance, load, design[name] / mean_load)


@plain
def size_members(s: Study) -> None:
    """Up to five members, each with its own target. Some sizes come in steps."""
    scale, terms, optimum = s.scale(), [], 0.0
    for i in range(s.count(1, 5)):
        resistance, load, target = Law("lognormal", s.between(0.05, 0.2)), s.load(), s.target()
        mean, price = s.decades(0.3, 3), s.decades(0.3, 3)
        size = mean * margin_ratio(resistance, load, target)
        if s.chance(0.3):
            # The size that is needed falls midway between two steps.
            below = s.count(4, 15)
            step = size / (below + 0.5)
            s.put("design", **{f"d{i}": {"min": scale(step), "max": scale(40.5 * step),
                                         "step": scale(step)}})
            size = step * (below + 1)
        else:
            s.free(f"d{i}", size, scale)
        s.variable(f"R{i}", resistance, f"d{i}")
        s.variable(f"S{i}", load, scale(mean))
        s.require(f"g{i}", target,
                  partial(member_beta, f"d{i}", resistance, load, mean * scale.size),
                  g=f"R{i} - S{i}")
        terms.append(f"{price} * d{i}")
        optimum += price * size
    s.minimize(f"({' + '.join(terms)}) / ({scale(1)})", optimum)


@plain
def size_section(s: Study) -> None:
    """The least rectangle in bending, with a limit on its proportions."""
    strength, moment = (Law("lognormal", s.between(0.08, 0.3)) for _ in range(2))
    f, m, slender, target = s.between(20, 400), s.decades(1, 3000), s.between(1.5, 4), s.target()
    modulus = margin_ratio(strength, moment, target) * m * 1e3 / f  # cm^3
    width = (6 * modulus / slender**2)**(1 / 3)
    s.free("b", width, Scale(1, "cm"))
    s.free("h", slender * width, Scale(1, "cm"))
    s.variable("f", strength, f"{f} MPa")
    s.variable("M", moment, f"{m} kNm")
    s.require("g", target,
              lambda d: margin_beta(strength, moment, d["b"] * d["h"]**2 / 6 * f / (m * 1e3)),
              g=s.pick("f * b * h^2 / 6 - M", "f - 6 * M / (b * h^2)"))
    s.holds = lambda d: d["h"] <= slender * d["b"] * (1 + 1e-4)
    s.minimize("b * h / (1 cm^2)", slender * width**2, f"h <= {slender} * b")


@plain
def share_load(s: Study) -> None:
    """Two resistances that add: one cheap and uncertain, the other dear and sure."""
    loose, tight, spread = s.between(0.12, 0.3), s.between(0.03, 0.08), s.between(0.5, 3)
    price, target, top = s.between(1.1, 2.5), s.between(2, 4.5), s.decades(80, 800)

    def beta(a: float, b: float) -> float:
        return (a + b - 20) / math.hypot(loose * a, tight * b, spread)

    def cost(a: float) -> float:
        return a + price * (0.01 if beta(a, 0.01) >= target
                            else solve(partial(beta, a), target, 0.01, 1000))

    s.put("design", a={"min": 0.01, "max": top}, b={"min": 0.01, "max": top})
    s.variable("A", Law("normal", loose), "a")
    s.variable("B", Law("normal", tight), "b")
    s.normal("S", 20, spread)
    s.require("g", target, lambda d: beta(d["a"], d["b"]), g="A + B - S")
    s.minimize(f"a + {price} * b", least(cost, 0.01, 80))


@hard
def out_of_reach(s: Study) -> None:
    """No size within the bounds meets the target."""
    scale, resistance, load, target = s.scale(), s.resistance(), s.load(), s.target()
    top = margin_ratio(resistance, load, target - s.between(0.25, 1))
    s.put("design", d={"min": scale(top / s.decades(1.5, 10)), "max": scale(top)})
    s.variable("R", resistance, "d")
    s.variable("S", load, scale(1))
    s.require("g", target, partial(member_beta, "d", resistance, load, scale.size), g="R - S")
    s.minimize("d", None)


@hard
def balance(s: Study) -> None:
    """A prestress balances a moment, so that the section can fail in either sense."""
    target, price = s.target(), s.between(0.05, 0.6)
    cov, spread = s.between(0.04, 0.12), s.between(8, 30)

    def beta(r: float, p: float) -> float:
        # Both senses fail together only if R is negative, which lies beyond beta 8.
        std = math.hypot(cov * r, spread)
        return beta_of(phi((100 - p - r) / std) + phi((p - 100 - r) / std))

    s.put("design", r={"min": 10, "max": s.decades(500, 5000)}, p={"min": 0, "max": 200})
    s.normal("M", 100, spread)
    s.variable("R", Law("normal", cov), "r")
    s.require("g", target, lambda d: beta(d["r"], d["p"]),
              g=s.pick("R - abs(M - p)", "min(R - M + p, R + M - p)"))
    s.minimize(f"r + {price} * p",
               least(lambda p: solve(lambda r: beta(r, p), target, 1, 2000) + price * p, 0, 100))


@hard
def size_with_defect(s: Study) -> None:
    """The size that a rare defect calls for."""
    scale, resistance, load, target = s.scale(), s.resistance(), s.load(), s.between(3, 5.2)
    chance, left = s.decades(1e-3, 0.05), s.between(0.4, 0.75)
    beta = partial(defect_beta, resistance, load, chance, left)
    size = ratio_for(beta, target)
    s.free("d", size, scale)
    s.variable("R", resistance, "d")
    s.variable("S", load, scale(1))
    s.put("random", c={"distribution": "uniform", "min": 0, "max": 1})
    s.require("g", target, lambda d: beta(d["d"] / scale.size),
              g=f"if(c < {chance}, {left} * R, R) - S")
    s.minimize(f"d / ({scale(1)})", size)


@hard
def size_two_modes(s: Study) -> None:
    """One size against two modes of unlike scale, one of them a sum of many loads."""
    target, cov, spread = s.target(), s.between(0.05, 0.12), s.between(0.02, 0.15)
    # Alone, the modes would need sizes within a tenth of one another.
    demand, capacity = 100 * (1 - target * cov), (1 + target * spread) / s.between(90, 110)

    def beta(d: float) -> float:
        return beta_of(any_of(phi(np.array([(demand / d - 1) / cov, (1 - capacity * d) / spread]))))

    size, scale = solve(beta, target, 50, 300), Scale(s.decades(1e-2, 1e4))
    s.free("d", size)
    s.variable("R", Law("normal", cov), "d")
    loads = s.normal_sum("q", s.count(2, 40), 1, spread, scale)
    margins = [f"R / {demand:.12g} - 1", f"{scale(capacity)} * d - {loads}"]
    s.require("g", target, lambda d: beta(d["d"]), **s.system("series", margins, s.chance(0.7)))
    s.minimize("d", size)


@hard
def size_on_plateau(s: Study) -> None:
    """The size for an overload that is zero nearly everywhere."""
    target, spread, allowed = s.target(), s.between(3, 20), s.between(0.5, 4)
    size = 100 + target * spread - allowed
    s.free("d", size)
    loads = s.normal_sum("q", s.count(2, 40), 100, spread, Scale())
    s.require("g", target, lambda d: (d["d"] + allowed - 100) / spread,
              g=f"{allowed} - max(0, {loads} - d)")
    s.minimize("d", size)


@hard
def off_resonance(s: Study) -> None:
    """The least frequency above an excitation that stays out of a band around it."""
    target, half = s.target(), s.between(0.01, 0.1)
    cov, spread = s.between(0.02, 0.06), s.between(0.02, 0.1)

    def beta(d: float) -> float:
        below = [phi((2 * edge - d) / math.hypot(cov * d, spread * edge))
                 for edge in (1 + half, 1 - half)]
        return beta_of(below[0] - below[1])

    s.put("design", d={"min": 1.95, "max": s.between(5, 12)})
    s.variable("f", Law("normal", cov), "d")
    s.normal("fe", 2, spread)
    s.require("g", target, lambda d: beta(d["d"]), g=f"abs(f / fe - 1) - {half}")
    s.minimize("d", solve(beta, target, 2, 5))


@hard
def wide_bounds(s: Study) -> None:
    """Sizes whose bounds span up to seven decades, under constraints written as g >= 0."""
    terms, constraints, sizes, optimum = [], [], {}, 0.0
    for i in range(s.count(1, 4)):
        size, power, price = s.decades(1, 100), s.pick(1, 2, 3, 4), s.decades(0.1, 10)
        s.put("design", **{f"d{i}": {"min": f"{size / s.decades(2, 1e3):.3g} mm",
                                     "max": f"{size * s.decades(10, 1e4):.3g} mm"}})
        constraints.append(s.pick(f"d{i}^{power} - ({size} mm)^{power} >= 0",
                                  f"d{i}^{power} >= ({size} mm)^{power}",
                                  f"({size} mm / d{i})^{power} <= 1"))
        terms.append(f"{price} * d{i}^2")
        sizes[f"d{i}"] = size
        optimum += price * size**2
    s.holds = lambda d: all(d[name] >= size * (1 - 1e-4) for name, size in sizes.items())
    s.minimize(f"({' + '.join(terms)}) / (1 mm^2)", optimum, *constraints)


@hard
def redundant_equalities(s: Study) -> None:
    """More equalities than they have rank, and often more than there are variables."""
    a, b, c = (s.decades(1, 50) for _ in range(3))
    pinned = s.chance(0.5)
    for name, near in zip("abc", (a, b, c)):
        s.free(name, near)
    line = [f"a == {a / b:.15g} * b", f"b / c == {b / c:.15g}", f"{c} * a - {a} * c == 0",
            f"a + b == {(a + b) / c:.15g} * c"][:s.pick(3, 4)]
    volume = f"a * b * c {'==' if pinned else '>='} {a * b * c:.15g}"
    s.holds = lambda d: (abs(d["a"] / a - d["c"] / c) + abs(d["b"] / b - d["c"] / c) < 1e-4
                         and d["c"] >= c * (1 - 1e-4))
    s.minimize("a + b + c", a + b + c, *line, volume)


@hard
def equalities_on_grid(s: Study) -> None:
    """Counts that must be whole multiples of one length."""
    factors = [s.rng.randint(1, 6) for _ in range(s.rng.randint(1, 4))]
    unit, least_x = 1 / math.gcd(*factors), s.between(0.6, 4.4) + 0.003
    s.put("design", x={"min": 0, "max": s.pick(10, 30)},
          **{f"n{i}": {"min": 1, "max": s.pick(40, 100), "step": 1} for i in range(len(factors))})
    s.holds = lambda d: all(abs(d[f"n{i}"] - k * d["x"]) < 1e-3 for i, k in enumerate(factors))
    s.minimize("x", unit * math.ceil(least_x / unit),
               *(f"n{i} == {k} * x" for i, k in enumerate(factors)), f"x >= {least_x:.12g}")


@hard
def decimal_grid(s: Study) -> None:
    """Offsets on decimal grids, with a charge for each that is not zero. All are enumerated."""
    step, unit, n = s.pick(0.1, 0.05, 0.3, 0.007, 2.5), s.pick("", "mm", "in", "deg"), s.count(1, 3)
    scale, cost, total, terms = Scale(step, unit), np.ones(1), np.zeros(1), []
    for i in range(n):
        low, high, best, charge = -s.count(2, 9), s.count(2, 9), s.between(-3, 3), s.between(1, 9)
        s.put("design", **{f"e{i}": {"min": scale(low), "max": scale(high), "step": scale(1)}})
        terms.append(f"if(e{i} == {scale(0)}, 0, {charge}) + (e{i} / ({scale(1)}) - ({best}))^2")
        k = np.arange(low, high + 1)
        cost = np.add.outer(cost, charge * (k != 0) + (k - best)**2).ravel()
        total = np.add.outer(total, k).ravel()
    limit = s.rng.randint(-4, 3) + 0.5
    s.holds = lambda d: sum(d.values()) >= limit * step
    s.minimize(" + ".join(["1"] + terms),
               float(cost[total >= limit].min()) if total.max() >= limit else None,
               f"{' + '.join(f'e{i}' for i in range(n))} >= {scale(limit)}")
    s.put("optimize", use=s.pick("exact", "exact", "ga", "pso"))
