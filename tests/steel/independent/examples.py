"""The everyday examples: every combination, arrangement of live load and lean, by brute force."""
from dataclasses import dataclass, field, replace
from itertools import product
from math import sqrt
from typing import Callable, Iterator

import numpy as np
from scipy import stats

from . import clauses
from .clauses import Design
from .frame import Array, Frame, Loads, Member, Point
from .sections import GRAVITY, KSI, SECTIONS

Utilisations = dict[tuple[str, str], float]  # by check and member
KN = 1e3
MODULUS = {"aisc360": 29000 * KSI, "en1993": 210e9, "nbr8800": 200e9}
CHECKS: dict[str, Callable[..., clauses.Ratios]] = {
    "aisc360": clauses.aisc360, "en1993": clauses.en1993, "nbr8800": clauses.nbr8800}


@dataclass
class Structure:
    code: str
    fy: float
    members: list[Member]
    supports: dict[Point, str]
    dead: Loads
    live: list[Loads] = field(default_factory=list)  # by span
    snow: Loads = field(default_factory=Loads)
    winds: list[Loads] = field(default_factory=list)
    segments: dict[str, int] = field(default_factory=dict)
    floors: list[str] = field(default_factory=list)
    lean: float = 0

    def frame(self) -> Frame:
        return Frame(self.members, self.supports, MODULUS[self.code], parts=4, steps=16)

    def permanent(self) -> Loads:
        return self.dead + Loads([], [(m.name, 0, -m.section.mass * GRAVITY) for m in self.members])

    def design(self, m: Member) -> Design:
        return Design(m.section, self.fy, MODULUS[self.code], m.length,
                      self.segments.get(m.name, 1), top_braced=m.name in self.floors)


def ultimate_factors(code: str) -> list[tuple[float, float, float, float]]:
    """On dead, live, snow and wind. No example has both live load and snow."""
    if code == "aisc360":
        return [(1.4, 0, 0, 0), (1.2, 1.6, 0.5, 0), (1.2, 0, 1.6, 0), (1.2, 0, 1.6, 0.5),
                (1.2, 1, 0.5, 1), (1.2, 0, 0, 1), (0.9, 0, 0, 1)]
    dead, wind, psi = (1.35, 1.5, 0.5) if code == "en1993" else (1.4, 1.4, 0.8)
    return [(g, q, s, w) for g in (dead, 1) for q, s, w in
            [(1.5, 1.5, 0), (1.5, 1.5, 0.6 * wind), (0, 0, wind), (1.05, 1.5 * psi, wind)]]


def service_factors(code: str) -> list[tuple[float, float, float, float]]:
    return {"aisc360": [(1.0, 1.0, 0.0, 0.0), (1, 0.5, 1, 0), (1, 0.5, 0, 0.6)],
            "en1993": [(1.0, 1.0, 1.0, 0.6), (1, 0.7, 0.5, 1)],
            "nbr8800": [(1.0, 1.0, 1.0, 0.3), (1, 0.6, 0.7, 1)]}[code]


def situations(s: Structure, factors: list[tuple[float, float, float, float]],
               lean: float) -> Iterator[Loads]:
    for g, q, snow, w in factors:
        for pattern in product((0, 1), repeat=len(s.live) if q else 0):
            gravity = g * s.permanent() + snow * s.snow
            for loaded, span in zip(pattern, s.live):
                gravity += loaded * q * span
            leans = (lean, -lean) if lean and (not w or s.code == "en1993") else (0,)
            for wind, angle in product(s.winds if w and s.winds else [Loads()], leans):
                notional = Loads([], [(name, -angle * wy, 0) for name, _, wy in gravity.members])
                yield gravity + notional + w * wind


def keep(found: Utilisations, check: str, member: str, ratio: float) -> None:
    found[check, member] = max(found.get((check, member), 0), float(ratio))


def ultimate(s: Structure) -> Utilisations:
    found: Utilisations = {}
    frame = s.frame()
    for loads in situations(s, ultimate_factors(s.code), s.lean):
        forces = frame.solve(loads, True, 1 if s.code == "en1993" else 0.8,
                             s.fy if s.code == "aisc360" else 0)
        for m in s.members:
            for check, ratio in CHECKS[s.code](s.design(m), forces[m.name]).items():
                keep(found, check, m.name, ratio)
    return found


def floor_beam(design: dict[str, str]) -> Utilisations:
    """By closed forms."""
    s, span = SECTIONS[design["w"]], 7.5
    dead, live = 10.5 * KN + s.mass * GRAVITY, 9 * KN
    load = 1.35 * dead + 1.5 * live
    shear_area = s.area - 2 * s.width * s.flange + (s.web + 2 * s.fillet) * s.flange
    return {("bending", "AB"): load * span**2 / 8 / (s.zx * 355e6),
            ("shear", "AB"): load * span / 2 / (shear_area * 355e6 / sqrt(3)),
            ("deflection", "AB"): 5 * (dead + live) * span**3 / (384 * 210e9 * s.ix) * 250}


def portal_structure(design: dict[str, str], code: str) -> Structure:
    a, b, c, d, e = (0, 0), (0, 5), (8, 6.5), (16, 5), (16, 0)
    column, rafter = SECTIONS[design["column"]], SECTIONS[design["rafter"]]
    members = [Member("AB", a, b, column), Member("BC", b, c, rafter),
               Member("CD", c, d, rafter), Member("ED", e, d, column)]
    cos, sin = members[1].direction
    suction = Loads([], [("BC", -2 * KN * sin, 2 * KN * cos), ("CD", 2 * KN * sin, 2 * KN * cos)])
    lean = {"aisc360": 0.002, "nbr8800": 0.003, "en1993": 2 / sqrt(6.5) * sqrt(0.75) / 200}[code]
    return Structure(
        code, 345e6, members, {a: "xy", e: "xy"},
        dead=Loads([], [(name, 0, -2.4 * KN) for name in ("BC", "CD")]),
        snow=Loads([], [(name, 0, -3.6 * KN * cos) for name in ("BC", "CD")]),
        winds=[suction + Loads([], [("AB", 2.5 * KN, 0), ("ED", 1.2 * KN, 0)]),
               suction + Loads([], [("ED", -2.5 * KN, 0), ("AB", -1.2 * KN, 0)])],
        segments={"AB": 2, "ED": 2, "BC": 4, "CD": 4}, lean=lean)


def portal(design: dict[str, str], code: str) -> Utilisations:
    s = portal_structure(design, code)
    found, frame = ultimate(s), s.frame()
    ratio = {"aisc360": 240, "en1993": 250, "nbr8800": 350}[code]
    for loads in situations(s, service_factors(code), 0):
        frame.solve(loads)
        keep(found, "displacement", "node_C_y", abs(frame.displacement((8, 6.5), 1)) / 16 * ratio)
        for eaves in ((0, 5), (16, 5)):
            keep(found, "drift", "", abs(frame.displacement(eaves, 0)) / 5 * 150)
    return found


def portal_beta(design: dict[str, str]) -> float:
    """The least index, by FORM, of a member's interaction with snow or with wind leading."""
    s = portal_structure(design, "en1993")
    frame = s.frame()

    def gumbel(u: float, mean: float, cov: float) -> float:
        scale = mean * cov * sqrt(6) / np.pi
        return float(stats.gumbel_r.isf(stats.norm.sf(u), mean - np.euler_gamma * scale, scale))

    def margin(u: Array, m: Member, snow: float, wind: float) -> float:
        spread = sqrt(np.log(1 + 0.07**2))
        fy = 390e6 * np.exp(spread * u[0] - spread**2 / 2)
        gravity = (replace(s, dead=(1 + 0.1 * u[1]) * s.dead).permanent()
                   + snow * gumbel(u[2], 0.9, 0.3) * s.snow)
        notional = Loads([], [(name, -s.lean * wy, 0) for name, _, wy in gravity.members])
        forces = frame.solve(gravity + notional + wind * gumbel(u[3], 0.8, 0.3) * s.winds[0], True)
        member = replace(s.design(m), fy=fy, factored=False)
        return 1 - clauses.en1993(member, forces[m.name])["interaction"]

    def index(m: Member, snow: float, wind: float) -> float:
        u = np.array([-1.0, 0.5, 3, 0])
        for _ in range(8):  # the iteration of Hasofer, Lind, Rackwitz and Fiessler
            g = margin(u, m, snow, wind)
            slope = 100 * np.array([margin(u + h, m, snow, wind) - g for h in np.eye(4) / 100])
            u = slope * (slope @ u - g) / (slope @ slope)
            if abs(g) < 1e-4:
                return float(np.linalg.norm(u))
        raise ArithmeticError("no design point")

    return min(index(m, 1, wind) for m in s.members[2:] for wind in (0, 0.6))


def continuous_beam(code: str, floored: bool) -> Utilisations:
    """tests/steel/continuous-beam.toml, whose worst pattern need not be that of a peak moment."""
    xs = (0, 7, 11, 19, 25)
    spans = [Member(str(i + 1), (xs[i], 0), (xs[i + 1], 0), SECTIONS["IPE330"]) for i in range(4)]
    return ultimate(Structure(
        code, 275e6, spans, {(x, 0): "y" if x else "xy" for x in xs},
        dead=Loads([], [(m.name, 0, -3 * KN) for m in spans]),
        live=[Loads([], [(m.name, 0, -6 * KN)]) for m in spans],
        floors=[m.name for m in spans if floored]))


def braced_building(design: dict[str, str]) -> Utilisations:
    xs, ys = (0, 7, 14), (0, 4, 7.5, 11)
    column, beam, brace = (SECTIONS[design[name]] for name in ("column", "beam", "brace"))
    members, floors = [], []
    for k in (1, 2, 3):
        members += [Member(f"column_{'ABC'[i]}_{k}", (x, ys[k - 1]), (x, ys[k]), column)
                    for i, x in enumerate(xs)]
        for i in (0, 1):
            floors.append(f"beam_{'ABC'[i:i + 2]}_{k}")
            members.append(Member(floors[-1], (xs[i], ys[k]), (xs[i + 1], ys[k]), beam))
        members.append(Member(f"brace_{k}", (0, ys[k - 1]), (7, ys[k]), brace, bar=True))
    wind = Loads([((0, y), 60 * KN, 0) for y in ys[1:]])
    return ultimate(Structure(
        "aisc360", 50 * KSI, members, {(x, 0): "xy" for x in xs},
        dead=Loads([], [(name, 0, -24 * KN) for name in floors]),
        live=[Loads([], [(name, 0, -15 * KN)]) for name in floors],
        winds=[wind, -1 * wind], floors=floors, lean=0.002))
