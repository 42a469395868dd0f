"""Plane frames of cubic elements; second order by the consistent geometric stiffness."""
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from .sections import Section

Array = NDArray[np.float64]
Point = tuple[float, float]


@dataclass
class Member:
    name: str
    start: Point
    end: Point
    section: Section
    bar: bool = False

    @property
    def length(self) -> float:
        return float(np.hypot(self.end[0] - self.start[0], self.end[1] - self.start[1]))

    @property
    def direction(self) -> Point:
        return ((self.end[0] - self.start[0]) / self.length,
                (self.end[1] - self.start[1]) / self.length)


@dataclass
class Loads:
    """Forces on points, and per length on members, in global axes."""
    points: list[tuple[Point, float, float]] = field(default_factory=list)
    members: list[tuple[str, float, float]] = field(default_factory=list)

    def __add__(self, other: "Loads") -> "Loads":
        return Loads(self.points + other.points, self.members + other.members)

    def __rmul__(self, k: float) -> "Loads":
        return Loads([(p, k * x, k * y) for p, x, y in self.points],
                     [(m, k * x, k * y) for m, x, y in self.members])


@dataclass
class Forces:
    """Along a member, at equal steps. Tension and sagging are positive."""
    axial: Array
    shear: Array
    moment: Array
    sag: Array  # from the chord, at the elements' ends


class Frame:
    """Each member that bends has `parts` elements, and each element `steps` steps of output."""

    def __init__(self, members: list[Member], supports: dict[Point, str], modulus: float,
                 parts: int = 1, steps: int = 240):
        self.members, self.modulus, self.steps = members, modulus, steps
        self.nodes: dict[Point, int] = {}
        self.elements: list[tuple[Member, float, list[int]]] = []
        for m in members:
            count = 1 if m.bar else parts
            ends = [self.node((m.start[0] + (m.end[0] - m.start[0]) * i / count,
                               m.start[1] + (m.end[1] - m.start[1]) * i / count))
                    for i in range(count + 1)]
            for a, b in zip(ends, ends[1:]):
                freedoms = [3 * n + i for n in (a, b) for i in range(3)]
                self.elements.append((m, m.length / count, freedoms))
        held = {3 * self.node(p) + "xyr".index(d) for p, fixed in supports.items() for d in fixed}
        self.free = [i for i in range(3 * len(self.nodes)) if i not in held]
        self.moved: Array = np.zeros(3 * len(self.nodes))

    def node(self, point: Point) -> int:
        return self.nodes.setdefault((round(point[0], 6), round(point[1], 6)), len(self.nodes))

    def displacement(self, point: Point, direction: int) -> float:
        return float(self.moved[3 * self.node(point) + direction])

    def stiffness(self, m: Member, h: float, axial: float, softening: float) -> Array:
        k = np.zeros((6, 6))
        k[np.ix_([0, 3], [0, 3])] = (softening * self.modulus * m.section.area / h
                                     * np.array([[1, -1], [-1, 1]]))
        if m.bar:
            k[np.ix_([1, 4], [1, 4])] = axial / h * np.array([[1, -1], [-1, 1]])
            return k
        scale = np.outer([1, h, 1, h], [1, h, 1, h])
        elastic = np.array([[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]])
        geometric = np.array([[36, 3, -36, 3], [3, 4, -3, -1], [-36, -3, 36, -3], [3, -1, -3, 4]])
        k[np.ix_([1, 2, 4, 5], [1, 2, 4, 5])] = scale * (
            softening * self.modulus * m.section.ix / h**3 * elastic + axial / (30 * h) * geometric)
        return k

    def solve(self, loads: Loads, second_order: bool = False, softening: float = 1,
              squash_stress: float = 0) -> dict[str, Forces]:
        """With a `squash_stress`, EI falls by AISC's tau_b."""
        size = 3 * len(self.nodes)
        force = np.zeros(size)
        for point, fx, fy in loads.points:
            force[3 * self.node(point):][:2] += fx, fy
        spread = {m.name: np.zeros(2) for m in self.members}
        for name, wx, wy in loads.members:
            spread[name] += wx, wy
        turns, fixings = [], []
        for m, h, freedoms in self.elements:
            c, s = m.direction
            turns.append(np.kron(np.eye(2), [[c, s, 0], [-s, c, 0], [0, 0, 1]]))
            p, q = turns[-1][:2, :2] @ spread[m.name]
            end = 0 if m.bar else q * h * h / 12
            fixings.append(np.array([p * h / 2, q * h / 2, end, p * h / 2, q * h / 2, -end]))
            force[freedoms] += turns[-1].T @ fixings[-1]
        axial = [0.0] * len(self.elements)
        for _ in range(3 if second_order else 1):
            matrix = np.zeros((size, size))
            local = [self.stiffness(m, h, n, softening)
                     for (m, h, _), n in zip(self.elements, axial)]
            for i, (m, h, freedoms) in enumerate(self.elements):
                share = -axial[i] / (squash_stress * m.section.area) if squash_stress else 0
                if share > 0.5:
                    bent = np.ix_([1, 2, 4, 5], [1, 2, 4, 5])
                    tau = 4 * share * (1 - share)
                    local[i][bent] = self.stiffness(m, h, axial[i], softening * tau)[bent]
                matrix[np.ix_(freedoms, freedoms)] += turns[i].T @ local[i] @ turns[i]
            self.moved = np.zeros(size)
            self.moved[self.free] = np.linalg.solve(matrix[np.ix_(self.free, self.free)],
                                                    force[self.free])
            shifts = [t @ self.moved[e[2]] for t, e in zip(turns, self.elements)]
            ends = [k @ u - f for k, u, f in zip(local, shifts, fixings)]
            axial = [(f[3] - f[0]) / 2 for f in ends]
        pieces: dict[str, list[tuple[Array, Array, Array, Array]]] = {}
        t = np.linspace(0, 1, self.steps + 1)
        for (m, h, _), f, fixing, u in zip(self.elements, ends, fixings, shifts):
            parabola = 0 if m.bar else -fixing[1] * h
            moment = -f[2] * (1 - t) + f[5] * t + parabola * t * (1 - t)
            shear = (f[2] + f[5] + parabola * (1 - 2 * t)) / h
            first = 1 if m.name in pieces else 0
            pieces.setdefault(m.name, []).append(
                ((-f[0] * (1 - t) + f[3] * t)[first:], shear[first:], moment[first:],
                 u[[1, 4]][first:]))
        found = {}
        for name, parts in pieces.items():
            n, v, moment, across = (np.concatenate(column) for column in zip(*parts))
            found[name] = Forces(n, v, moment,
                                 np.linspace(across[0], across[-1], len(across)) - across)
        return found
