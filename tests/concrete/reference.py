"""An independent calculation of the studies in examples/concrete, at the designs below.

It shares nothing with the plugins: every pattern of live load is analysed on a fine grid, and
sections are cut into fibres. Units are N and mm. To renew the tests' values:

    python3 tests/concrete/reference.py > tests/concrete/reference.json
"""
import itertools
import json
import math
from typing import Any, Callable

import numpy as np

Array = Any
GRID = np.linspace(0, 1, 4001)


def root(f: Callable[[float], float], low: float, high: float) -> float:
    """Of a rising function."""
    for _ in range(45):
        middle = (low + high) / 2
        low, high = (middle, high) if f(middle) < 0 else (low, middle)
    return (low + high) / 2


def bar(diameter: float) -> float:
    return math.pi * diameter**2 / 4


def analyse(spans: list[float], dead: float, live: float) -> dict[str, Array]:
    """Moment, shear and EI times deflection, by pattern, span and point."""
    n = len(spans)
    found: dict[str, list[Array]] = {"M": [], "V": [], "D": []}
    for pattern in itertools.product([0, 1], repeat=n):
        w = dead + live * np.array(pattern)
        matrix, right = np.eye(n + 1), np.zeros(n + 1)
        for i in range(1, n):
            a, b = spans[i - 1], spans[i]
            matrix[i, i - 1:i + 2] = a, 2 * (a + b), b
            right[i] = -(w[i - 1] * a**3 + w[i] * b**3) / 4
        ends = np.linalg.solve(matrix, right)
        rows: dict[str, list[Array]] = {key: [] for key in found}
        for i, length in enumerate(spans):
            x = GRID * length
            moment = ends[i] * (1 - GRID) + ends[i + 1] * GRID + w[i] * x * (length - x) / 2
            bent = moment
            for _ in range(2):
                bent = np.concatenate([[0], np.cumsum((bent[1:] + bent[:-1]) / 2 * x[1])])
            rows["M"].append(moment)
            rows["V"].append(np.gradient(moment, x, edge_order=2))
            rows["D"].append(GRID * bent[-1] - bent)
        for key in found:
            found[key].append(rows[key])
    return {key: np.array(value) for key, value in found.items()}


def both_ways(spans: list[float], dead: float, live: float, gamma: tuple[float, float]) -> Any:
    """With the dead load unfavourable, and favourable."""
    runs = [analyse(spans, g * dead, gamma[1] * live) for g in (gamma[0], 1)]
    return {key: np.concatenate([run[key] for run in runs]) for key in runs[0]}


def bending(widths: Callable[[Array], Array], layers: list[tuple[float, float]], stress: float,
            steel: tuple[float, float, float], d: float) -> float:
    """With a block over 0.8 x. Layers are (depth, area); steel is (fyd, Es, strain limit at d)."""
    def forces(x: float) -> tuple[float, float]:
        y = (np.arange(20000) + 0.5) / 20000 * 0.8 * x
        block = stress * widths(y) * 0.8 * x / 20000
        curvature = min(0.0035 / x, steel[2] / (d - x))
        bars = [(area * np.clip(steel[1] * curvature * (x - at), -steel[0], steel[0]), at)
                for at, area in layers]
        return (block.sum() + sum(f for f, _ in bars),
                -(block * y).sum() - sum(f * at for f, at in bars))
    return forces(root(lambda x: forces(x)[0], 1e-3, 0.99 * d))[1]


def cracked(widths: Callable[[Array], Array], layers: list[tuple[float, float]], ratio: float,
            d: float) -> float:
    def moment(x: float, power: int) -> float:
        y = (np.arange(20000) + 0.5) / 20000 * x
        return float((widths(y) * (x - y)**power).sum() * x / 20000
                     + sum(ratio * area * (x - at)**power for at, area in layers))
    return moment(root(lambda x: moment(x, 1), 1e-3, d), 2)


def t_beam() -> dict[str, float]:
    """To NBR 6118: 20 x 45 cm, with 3 and 3 bars of 16 mm below and 6 of 16 mm above."""
    spans, b, h, hf, phi = [6000., 7000., 6000.], 200., 450., 100., 16.
    fcd, fyd, es, fctm = 30 / 1.4, 500 / 1.15, 210000., 0.3 * 30**(2 / 3)
    ecs, fctd = 0.875 * 5600 * math.sqrt(30), 0.7 * fctm / 1.4
    dead = 6 + 25e-6 * (b * h + 2800 * hf)
    ultimate = both_ways(spans, dead, 9, (1.4, 1.4))
    lasting = analyse(spans, dead, 0.3 * 9)
    d = h - 35 - phi / 2
    out = {}
    for i, name, share in ((0, "AB", 0.75), (1, "BC", 0.6)):
        width = b + 0.2 * share * spans[i]
        layers = [(d, 3 * bar(phi)), (39., 2 * bar(8))]

        def widths(y: Array) -> Array:
            return np.where(y < hf, width, b)
        out[f"bending.demand.{name}"] = ultimate["M"][:, i].max() / 1e6
        out[f"bending.capacity.{name}"] = bending(widths, layers, 0.85 * fcd, (fyd, es, 0.01),
                                                  d) / 1e6
        y = np.arange(h) + 0.5
        centroid = (widths(y) * y).sum() / widths(y).sum()
        gross = (widths(y) * ((y - centroid)**2 + 1 / 12)).sum()
        r = min(1.2 * fctm * gross / (h - centroid) / lasting["M"][:, i].max(), 1)
        inertia = r**3 * gross + (1 - r**3) * cracked(widths, layers, es / ecs, d)
        creep = (2 - 0.68) / (1 + 50 * 2 * bar(8) / (b * d))
        out[f"deflection.demand.{name}"] = lasting["D"][:, i].max() / (ecs * inertia) * (1 + creep)
    # The vibrator leaves room for three top bars in a layer.
    top = [(d, 3 * bar(phi)), (d - phi - 20, 3 * bar(phi))]
    d_top = d - (phi + 20) / 2
    hogging = -ultimate["M"].min(axis=0)
    out["hogging.demand.B"] = hogging[1, 0] / 1e6
    out["hogging.capacity.B"] = bending(lambda y: b + 0 * y, top, 0.85 * fcd, (fyd, es, 0.01),
                                        d_top) / 1e6
    shear = max(np.abs(ultimate["V"][:, 0, -1]).max(), np.abs(ultimate["V"][:, 1, 0]).max())
    per_area, concrete = 0.9 * d_top * fyd, 0.6 * fctd * b * d_top
    spacing = 10 * math.floor(2 * bar(5) * per_area / (shear - concrete) / 10)
    out["shear.demand.B"] = shear / 1e3
    out["shear.capacity.B"] = (concrete + 2 * bar(5) / spacing * per_area) / 1e3
    out["shear.demand.BC"] = np.abs(ultimate["V"][:, 1, 1000:3001]).max() / 1e3

    anchorage = phi * fyd / (4 * 2.25 * fctd)
    for mark, level in (("long", 1e-6), ("short", hogging[1, 0] / 2)):
        left = spans[0] * (1 - GRID[hogging[0] > level].min())
        right = spans[1] * GRID[(hogging[1] > level) & (GRID < 0.5)].max()
        out[f"length.top.{mark}"] = (left + right + 2 * (d_top + anchorage / 0.7)) / 1e3
    sagging = ultimate["M"][:, 1].max(axis=0)
    needed = np.ptp(GRID[sagging > sagging.max() * 2 / 3]) * spans[1]
    out["length.bottom.short"] = (needed + 2 * (d + anchorage)) / 1e3
    return out


def slab() -> dict[str, float]:
    """To EN 1992: 15 cm thick, with bars of 10 mm at 16 and 20 cm below and at 13 cm above."""
    spans, b, h, d = [4500., 5000., 4500.], 1000., 150., 120.
    fcd, fyd, es, fctm = 20., 500 / 1.15, 200000., 0.3 * 30**(2 / 3)
    dead = 1.5 + 25e-6 * b * h
    ultimate = both_ways(spans, dead, 3, (1.35, 1.5))
    lasting = analyse(spans, dead, 0.3 * 3)
    modulus = 22000 * 3.8**0.3 / 3
    out = {}

    def widths(y: Array) -> Array:
        return b + 0 * y

    def resistance(spacing: float) -> float:
        return bending(widths, [(d, bar(10) * b / spacing)], fcd, (fyd, es, 1), d) / 1e6
    for i, name, spacing in ((0, "AB", 160), (1, "BC", 200)):
        out[f"bending.demand.{name}"] = ultimate["M"][:, i].max() / 1e6
        out[f"bending.capacity.{name}"] = resistance(spacing)
        zeta = max(1 - 0.5 * (fctm * b * h**2 / 6 / lasting["M"][:, i].max())**2, 0)
        inertia = cracked(widths, [(d, bar(10) * b / spacing)], es / modulus, d)
        flexibility = (zeta / inertia + (1 - zeta) / (b * h**3 / 12)) / modulus
        out[f"deflection.demand.{name}"] = lasting["D"][:, i].max() * flexibility
    out["hogging.demand.B"] = -ultimate["M"].min() / 1e6
    out["hogging.capacity.B"] = resistance(130)
    out["shear.demand.B"] = np.abs(ultimate["V"]).max() / 1e3
    stress = max(0.24 * (100 * bar(10) / (130 * d) * 30)**(1 / 3), 0.035 * 2**1.5 * 30**0.5)
    out["shear.capacity.B"] = stress * b * d / 1e3
    return out


def share_of_resistance(fibres: Array, bars: Array, load: Array, peak: float,
                        steel: tuple[float, float, float]) -> float:
    """Of (N, My, Mz), along its ray. Fibres and bars are rows of (y, z, area)."""
    def concrete(strain: Array) -> Array:
        return peak * (1 - (1 - np.clip(strain / 0.002, 0, 1))**2)

    def resultant(angle: float, x: float) -> Array:
        normal = np.array([math.cos(angle), math.sin(angle)])
        t, s = fibres[:, :2] @ normal, bars[:, :2] @ normal
        top = t.max() + half_cell * np.abs(normal).sum() if fibres[0, 2] == cell else radius
        pivot = 2 * top * 3 / 7
        curvature = min(0.0035 / x, 0.002 / (x - pivot) if x > pivot else 1,
                        steel[2] / max(top - s.min() - x, 1e-9))
        strain = curvature * (s - top + x)
        in_bars = bars[:, 2] * (np.clip(steel[1] * strain, -steel[0], steel[0]) - concrete(strain))
        in_concrete = fibres[:, 2] * concrete(curvature * (t - top + x))
        return np.array([in_bars.sum() + in_concrete.sum(),
                         *(in_bars @ bars[:, :2] + in_concrete @ fibres[:, :2])])

    cell, half_cell = 6.25, 1.25  # the rectangle's fibres; the circle's are rings
    radius = np.hypot(fibres[:, 0], fibres[:, 1]).max() + 0.5

    def on_ray(angle: float) -> Array:
        def excess(x: float) -> float:
            found = resultant(angle, x)
            return float(found[0] * np.hypot(*load[1:]) - load[0] * np.hypot(*found[1:]))
        return resultant(angle, root(excess, 10, 3000))

    def turned(angle: float) -> float:
        found = on_ray(angle)
        return float(found[2] * load[1] - found[1] * load[2])
    return float(load[0] / on_ray(root(turned, 0, math.pi / 2))[0])


def column() -> dict[str, float]:
    """To NBR 6118: 25 x 40 cm, with 6 bars of 16 mm, by the approximate curvature."""
    b, h, length, fcd = 250., 400., 5500., 30 / 1.4
    axial = 1.4 * (900e3 + 25e-6 * b * h * length)

    def total(side: float, greater: float, lesser: float) -> float:
        alpha = 1 if greater < axial * (15 + 0.03 * side) else 0.6 + 0.4 * lesser / greater
        limit = min(max((25 + 12.5 * greater / axial / side) / alpha, 35), 90)
        assert math.sqrt(12) * length / side > limit
        curvature = 0.005 / (side * max(axial / (b * h * fcd) + 0.5, 1))
        return max(alpha * greater + axial * length**2 / 10 * curvature, greater)
    y, z = np.meshgrid(np.arange(-h / 2 + 1.25, h / 2, 2.5), np.arange(-b / 2 + 1.25, b / 2, 2.5))
    fibres = np.column_stack([y.ravel(), z.ravel(), np.full(y.size, 6.25)])
    bars = np.array([(i * (h / 2 - 43), j * (b / 2 - 43), bar(16))
                     for i in (-1, 0, 1) for j in (-1, 1)])
    load = np.array([axial, total(h, 1.4 * 40e6, 1.4 * 15e6), total(b, 1.4 * 6e6, 1.4 * 6e6)])
    return {"axial_bending.demand.column": share_of_resistance(
        fibres, bars, load, 0.85 * fcd, (500 / 1.15, 210000, 0.01))}


def round_column() -> dict[str, float]:
    """The same loads on a diameter of 40 cm with 8 bars of 16 mm, to EN 1992 in first order."""
    length = 5500.
    axial = 1.35 * (650e3 + 25e-6 * bar(400) * length) + 1.5 * 250e3
    lean = axial * (2 / math.sqrt(5.5)) / 200 * length / 2
    r, angle = np.meshgrid(np.arange(0.5, 200, 1), np.arange(120) * math.pi / 60)
    fibres = np.column_stack([(r * np.cos(angle)).ravel(), (r * np.sin(angle)).ravel(),
                              r.ravel() * math.pi / 60])
    bars = np.array([(157 * math.sin(k * math.pi / 4), 157 * math.cos(k * math.pi / 4), bar(16))
                     for k in range(8)])
    load = np.array([axial, 1.35 * 25e6 + 1.5 * 15e6 + lean, 1.35 * 6e6 + lean])
    return {"axial_bending.demand.column": share_of_resistance(
        fibres, bars, load, 20, (500 / 1.15, 200000, 1))}


if __name__ == "__main__":
    studies = {"t-beam": t_beam, "slab": slab, "column": column, "round-column": round_column}
    print(json.dumps({name: {key: float(f"{value:.6g}") for key, value in study().items()}
                      for name, study in studies.items()}, indent=1))
