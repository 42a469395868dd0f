"""Elastic buckling of plane frames out of their plane, by finite elements with warping.

Prints the critical moments that bracing_test.cpp quotes: python3 -m independent.buckling
Units are kN and m. Loads act at the shear centre, and joints pass warping on.
"""
from dataclasses import dataclass, field

import numpy as np
from scipy.linalg import eigh
from scipy.special import roots_legendre

from .frame import Array, Point
from .sections import SECTIONS

E, G = 210e6, 81e6
PARTS = 8  # of each leg
GAUSS = roots_legendre(4)


@dataclass
class Polyline:
    """Legs of one section. It is built in at its start, or lies on forks at both ends."""
    section: str
    corners: list[Point]
    built_in: bool = False
    weight: float = 0  # downwards, per length
    forces: dict[int, float] = field(default_factory=dict)  # downwards, by corner
    couple: float = 0  # at the last corner, of two forces along the leg


def hermite(t: float, h: float) -> Array:
    """The cubics of an element, and their first and second derivatives, in rows."""
    return np.array([
        [1 - 3 * t**2 + 2 * t**3, h * t * (1 - t)**2, 3 * t**2 - 2 * t**3, h * t**2 * (t - 1)],
        [6 * t * (t - 1) / h, (1 - t) * (1 - 3 * t), 6 * t * (1 - t) / h, t * (3 * t - 2)],
        [(12 * t - 6) / h**2, (6 * t - 4) / h, (6 - 12 * t) / h**2, (6 * t - 2) / h]])


def critical_moment(p: Polyline) -> float:
    """The greatest moment in the frame when it buckles."""
    s = SECTIONS[p.section]
    corners = np.array(p.corners, float)
    nodes = np.vstack([np.linspace(a, b, PARTS, endpoint=False)
                       for a, b in zip(corners, corners[1:])] + [corners[-1]])
    steps = np.diff(nodes, axis=0)
    lengths = np.hypot(*steps.T)
    down = p.weight * (np.append(lengths, 0) + np.append(0, lengths)) / 2
    for corner, force in p.forces.items():
        down[corner * PARTS] += force
    x = nodes[:, 0] - nodes[0, 0]
    if not p.built_in:
        down[-1] -= down @ x / x[-1]
    moments = np.array([p.couple - down[i:] @ (x[i:] - x[i]) for i in range(len(x))])

    # A node moves sideways, turns about x and y, and warps.
    stiffness, geometric = np.zeros((2, 4 * len(x), 4 * len(x)))
    for i, (h, (cos, sin)) in enumerate(zip(lengths, steps / lengths[:, None])):
        sway, twist = np.zeros((2, 4, 4 * len(x)))
        for end in (0, 1):
            at = 4 * (i + end)
            sway[2 * end, at] = twist[2 * end + 1, at + 3] = 1
            sway[2 * end + 1, at + 1:at + 3] = sin, -cos
            twist[2 * end, at + 1:at + 3] = cos, sin
        axial, slope = -down[i + 1:].sum() * sin, (moments[i + 1] - moments[i]) / h
        for t, share in zip((GAUSS[0] + 1) / 2, GAUSS[1] * h / 2):
            w, f = hermite(t, h) @ sway, hermite(t, h) @ twist
            stiffness += share * (E * s.iy * np.outer(w[2], w[2]) + G * s.j * np.outer(f[1], f[1])
                                  + E * s.cw * np.outer(f[2], f[2]))
            coupling = ((moments[i] + slope * h * t) * (np.outer(f[0], w[2]) - np.outer(f[1], w[1]))
                        - slope * np.outer(f[0], w[1])) / 2
            polar = (s.ix + s.iy) / s.area
            geometric += share * (coupling + coupling.T
                                  + axial * (np.outer(w[1], w[1]) + polar * np.outer(f[1], f[1])))
    lever = p.couple * np.outer(twist[2], sway[3]) / 2
    geometric += lever + lever.T

    held = np.eye(4 * len(x))[:4 if p.built_in else 1]
    if not p.built_in:
        first = np.zeros(4 * len(x))
        first[1:3] = steps[0]
        held = np.vstack([held, first, sway[2], twist[2]])
    free = np.linalg.svd(held)[2][len(held):].T
    greatest = eigh(-free.T @ geometric @ free, free.T @ stiffness @ free, eigvals_only=True)[-1]
    return float(np.abs(moments).max() / greatest)


CASES = {
    "flat": Polyline("IPE400", [(0, 0), (5, 0), (10, 0)], weight=1),
    "pitched": Polyline("IPE400", [(0, 0), (5, 0.5), (10, 0)], weight=1),
    "shallow": Polyline("IPE400", [(0, 0), (5, 0.34), (10, 0)], weight=1),
    "steep": Polyline("IPE400", [(0, 0), (5, 2.5), (10, 0)], weight=1),
    "stair": Polyline("IPE400", [(0, 0), (7, 3), (10, 3)], weight=1),
    "tip moment": Polyline("IPE500", [(0, 0), (8, 0)], True, couple=-1),
    "half at the tip": Polyline("IPE500", [(0, 0), (8, 0)], True, forces={1: 1}, couple=-8),
    "tip load": Polyline("IPE500", [(0, 0), (8, 0)], True, forces={1: 1}),
    "post with an arm": Polyline("IPE500", [(0, 0), (0, 6), (3, 6)], True, forces={2: 1}),
}

if __name__ == "__main__":
    for name, case in CASES.items():
        print(f"{name}: {critical_moment(case):.1f} kN m")
