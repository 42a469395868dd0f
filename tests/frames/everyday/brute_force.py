"""Checks the studies beside it without Prumo, and writes expected.csv.

Every pattern of live load, every factor on each permanent case, and each way of the wind and of the
lean is analysed by itself. Spans and buckling lengths are stated here, as an engineer reads them.
"""
import itertools
import math
import tomllib
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from elements import Array, Frame, Section, Solution
from scipy.optimize import brentq

HERE = Path(__file__).parent
# A span is its members, with "cantilever" first if only its start is held.
SPANS = {
    "sprung-purlin": ["AB", "BC"],
    "bus-shelter": ["cantilever arm", "cantilever post"],
    "wall-canopy": ["cantilever AD", "cantilever BE", "cantilever CF"],
    "braced-frame": ["DE", "EF", "GH", "HI"],
    "floor-grid": ["AB BC CD", "EB", "FC"],
}
Factors = dict[str, float]


def combinations(code: str) -> list[tuple[list[float], Factors]]:
    """The factors that a permanent case may take, with those on the variable actions."""
    if code == "allowable-stress":
        return [([1], dict(live=1, wind=w, snow=s)) for w in (0, 1) for s in (0, 1)]
    if code == "aisc360":
        return [([1.4], {}), ([1.2], dict(live=1.6, snow=0.5)), ([1.2], dict(snow=1.6, live=1)),
                ([1.2], dict(snow=1.6, wind=0.5)), ([1.2], dict(wind=1, live=1, snow=0.5)),
                ([0.9], dict(wind=1))]
    dead, gamma = (1.4, 1.4) if code == "nbr6118" else (1.35, 1.5)
    psi = dict(live=0.5 if code == "nbr6118" else 0.7, wind=0.6, snow=0.5)
    return [([1, dead], {a: gamma * (1 if a == leader else psi[a] * (a not in absent))
                         for a in psi})
            for leader in psi for absent in ("", "wind", "snow", "wind snow")]


def situations(frame: Frame, code: str) -> Iterator[tuple[Array, Array, bool]]:
    """Forces, intensities, and whether there is wind."""
    loads = frame.loads()
    kind = {case: frame.model.get("cases", {}).get(case, case) for case, _ in loads}
    origins = [case for case in kind if kind[case] == "dead"]
    spans = [key for key in loads if kind[key[0]] == "live"]
    seen = set()
    for dead, variable in combinations(code):
        for permanent, pattern, (across, up) in itertools.product(
                itertools.product(dead, repeat=len(origins)),
                itertools.product((0, 1), repeat=len(spans)), ((1, 1), (-1, 1), (-1, -1))):
            forces, line = np.zeros((len(frame.points), 3)), np.zeros((len(frame.pairs), 3))
            for key, (own_forces, own_line) in loads.items():
                action = kind[key[0]]
                factor = np.ones(3) * (permanent[origins.index(key[0])] if action == "dead"
                                       else variable.get(action, 0))
                factor *= pattern[spans.index(key)] if action == "live" else 1
                factor *= [across, across, up] if action == "wind" else 1
                forces, line = forces + factor * own_forces, line + factor * own_line
            if (mark := forces.tobytes() + line.tobytes()) not in seen:
                seen.add(mark)
                yield forces, line, "wind" in kind.values() and variable.get("wind", 0) > 0


def solutions(frame: Frame, code: str) -> Iterator[Solution]:
    """In second order, with the code's stiffness and lean, if there are columns and a standard."""
    sways = code != "allowable-stress" and np.ptp(frame.points[:, 2]) > 0 and not frame.bar.all()
    factors = {"tube": (0.8, 0.8), "concrete-beam": (1, 0.4), "concrete-column": (1, 0.8)}
    matrices = frame.matrices(factors if sways else {})
    height = float(np.ptp(frame.points[:, 2]))
    for forces, line, windy in situations(frame, code):
        if not sways or windy:  # the wind here is large enough for both codes to drop the lean
            yield frame.solve(matrices, forces, line, sways)
            continue
        angle = 0.002 if code == "aisc360" else min(max(
            0.01 / math.sqrt(height), 1 / 300), 1 / 200) * math.sqrt((1 + 1 / 3) / 2)
        for lean in (angle, -angle):
            tilt = np.array([[1, 0, 0], [0, 1, 0], [-lean, 0, 1]])
            yield frame.solve(matrices, forces @ tilt, line @ tilt, True)


def effects(frame: Frame, solution: Solution, member: str) -> tuple[Array, Array, Array]:
    """Tension, sagging moment and lateral moment at both ends of each of its elements."""
    ends = solution.ends[list(frame.elements[member])]
    return (np.r_[-ends[:, 0], ends[:, 6]], np.r_[ends[:, 4], -ends[:, 10]],
            np.r_[ends[:, 5], -ends[:, 11]])


def concrete_forces(s: Section, code: str, areas: tuple[float, float], depth: float,
                    block: bool) -> tuple[float, float]:
    """Compression and moment at failure, with the neutral axis at a depth."""
    nbr = code == "nbr6118"
    peak = s.given["concrete_strength"] * (0.85 / 1.4 if nbr else 1 / 1.5)
    inset = s.given["cover"] + s.given["stirrup_diameter"] + s.given["bar_diameter"] / 2
    slope = min(3.5e-3 / depth, 2e-3 / max(depth - 3 * s.h / 7, 1e-9),
                10e-3 / max(s.h - inset - depth, 1e-9) if nbr and not block else math.inf)
    y = (np.arange(2000) + 0.5) * s.h / 2000
    stress = (np.clip((0.8 * depth - y) * 2000 / s.h + 0.5, 0, 1) if block
              else 1 - (1 - np.clip(slope * (depth - y) / 2e-3, 0, 1))**2)
    bars = np.array([inset, s.h - inset])
    limit = s.given["steel_strength"] / 1.15
    steel = np.clip((210e6 if nbr else 200e6) * slope * (depth - bars), -limit, limit) * areas
    force = np.r_[peak * stress * s.A / 2000, steel]
    return float(force.sum()), float(force @ (s.h / 2 - np.r_[y, bars]))


def beam_resistance(s: Section, code: str, pulled: str, pressed: str) -> float:
    areas = s.given[pressed], s.given[pulled]
    depth = brentq(lambda x: concrete_forces(s, code, areas, x, True)[0], 1e-3, s.h)
    return concrete_forces(s, code, areas, depth, True)[1]


def column_share(s: Section, code: str, axial: Array, moment: Array) -> float:
    areas = (s.given["steel"] / 2,) * 2
    curve = np.array([concrete_forces(s, code, areas, x, False)
                      for x in s.h * np.geomspace(0.02, 50, 400)])
    angles = np.arctan2(curve[:, 0] * s.h, curve[:, 1])
    radius = np.interp(np.arctan2(axial * s.h, moment), angles,
                       np.hypot(curve[:, 0] * s.h, curve[:, 1]))
    return float(np.max(np.hypot(axial * s.h, moment) / radius))


def aisc_interaction(s: Section, length: float, axial: float, moment: float) -> float:
    """E3, F8 and H1 for a compact round tube with 0.93 of its wall."""
    fy, inner = s.given["yield_strength"], s.h - 2 * 0.93 * s.given["wall"]
    area = math.pi * (s.h**2 - inner**2) / 4
    euler = math.pi**2 * s.E * (s.h**2 + inner**2) / 16 / length**2
    n = axial / (0.9 * area * (0.658**(fy / euler) * fy if fy / euler <= 2.25 else 0.877 * euler))
    m = moment / (0.9 * fy * (s.h**3 - inner**3) / 6)
    return float(n + 8 * m / 9 if n >= 0.2 else n / 2 + m)


def member_checks(frame: Frame, code: str, found: list[Solution], member: str,
                  cantilever: bool) -> Iterator[tuple[str, float]]:
    s = frame.section[member]
    length = float(frame.length[list(frame.elements[member])].sum())
    axial, moment, lateral = np.array([effects(frame, f, member) for f in found]).transpose(1, 0, 2)
    euler = math.pi**2 * s.E * min(s.Iy, s.Iz) / (length * (2 if cantilever else 1))**2
    if code == "allowable-stress":
        bending = np.hypot(moment, lateral) if s.shape == "tube" else abs(moment)
        stress = abs(axial) / s.A + bending * s.h / 2 / s.Iy
        yield "stress", float(stress.max()) / (s.given["yield_strength"] / 1.67)
        yield "buckling", -float(axial.min()) / (euler / 1.92)
    elif code == "aisc360":
        yield "interaction", max(aisc_interaction(s, length, max(-n.min(), 0), abs(m).max())
                                 for n, m in zip(axial, moment))
    elif code == "en1993":  # 6.3.1, curve c
        squash = s.A * s.given["yield_strength"]
        phi = 0.5 * (1 + 0.49 * (math.sqrt(squash / euler) - 0.2) + squash / euler)
        yield "buckling", -float(axial.min()) / squash * (phi + math.sqrt(phi**2 - squash / euler))
        yield "yield", float(abs(axial).max()) / squash
    elif s.shape == "concrete-beam":
        yield "sagging", moment.max() / beam_resistance(s, code, "bottom_steel", "top_steel")
        yield "hogging", -moment.min() / beam_resistance(s, code, "top_steel", "bottom_steel")
    else:
        yield "axial_bending", column_share(s, code, -axial.ravel(), abs(moment).ravel())


def deflection(frame: Frame, found: list[Solution], span: str) -> float:
    """Over 1/250 of the span."""
    own = [e for member in span.split() for e in frame.elements.get(member, [])]
    nodes = [frame.pairs[own[0], 0], *frame.pairs[own, 1]]
    x = np.r_[0, np.cumsum(frame.length[own])]
    sag = np.array([f.moved[nodes, :3] @ frame.turn[own[0], 2, :3] for f in found])
    sag -= sag[:, :1]
    if span.startswith("cantilever"):
        return float(abs(sag).max() / (2 * x[-1] / 250))
    return float(abs(sag - sag[:, -1:] * x / x[-1]).max() / (x[-1] / 250))


def checks(path: Path) -> Iterator[tuple[str, str, float]]:
    study = tomllib.loads(path.read_text())
    frame, code, spans = Frame(study["model"]), study["code"]["use"], SPANS.get(path.stem, [])
    found = list(solutions(frame, code))
    for member in frame.elements:
        cantilever = "cantilever " + member in spans
        for name, value in member_checks(frame, code, found, member, cantilever):
            yield name, member, value
    for span in spans:
        yield "deflection", span.split()[-1], deflection(frame, found, span)
    height = frame.points[:, 2].max()
    if code == "allowable-stress" and height > 0:
        top = [i for i in frame.node.values() if frame.points[i, 2] == height]
        yield "drift", "top_x", max(abs(f.moved[top, 0]).max() for f in found) / (height / 300)


def main() -> None:
    rows = [f"{path.stem},{name},{member},{value:.5f}\n" for path in sorted(HERE.glob("*.toml"))
            for name, member, value in checks(path) if value > 0.02]
    (HERE / "expected.csv").write_text("study,check,member,utilisation\n" + "".join(rows))


if __name__ == "__main__":
    main()
