"""A cross-braced girder of least mass, by sequential linear programming in SciPy.

Usage: girder.py PANELS. Prints the mass in kg. It has a sparse LU factorization, exact
sensitivities, an active set, and move limits that shrink where a variable turns back.
"""

import sys
from typing import Any

import numpy as np
from scipy import optimize, sparse
from scipy.sparse import linalg

MODULUS, DENSITY, ALLOWED, LOAD = 200e9, 7850, 250e6 / 1.67, 20e3
LEAST, MOST = 1e-4, 0.1


def layout(panels: int) -> tuple[list[tuple[float, float]], list[tuple[int, int]]]:
    """Panels of 2 m, a twelfth of the span deep. Even nodes are on the bottom chord."""
    nodes = [(2.0 * i, top * panels / 6) for i in range(panels + 1) for top in (0, 1)]
    bars = [(2 * i + a, 2 * i + b) for i in range(panels)
            for a, b in ((0, 2), (1, 3), (0, 3), (1, 2))]
    return nodes, bars + [(2 * i, 2 * i + 1) for i in range(panels + 1)]


def least_mass(panels: int) -> float:
    nodes, bars = (np.array(part) for part in layout(panels))
    chords = nodes[bars[:, 1]] - nodes[bars[:, 0]]
    length = np.hypot(*chords.T)
    count = len(bars)
    freedoms = np.c_[2 * bars[:, :1] + [0, 1], 2 * bars[:, 1:] + [0, 1]]
    stretch = sparse.csc_matrix((
        (np.c_[-chords, chords] / length[:, None]).ravel(),
        (np.repeat(range(count), 4), freedoms.ravel())))
    free = np.setdiff1d(range(2 * len(nodes)), [0, 1, 4 * panels + 1])
    loads, middle = np.zeros((2, 2 * len(nodes)))
    loads[5:4 * panels:4], middle[2 * panels + 1] = -LOAD, -300 / panels
    stretch, loads = stretch[:, free], loads[free]
    # Each row gives a utilisation with its sign: the bars' stresses, then the deflection.
    measure = sparse.vstack([sparse.diags(MODULUS / length / ALLOWED) @ stretch,
                             middle[free]]).tocsr()

    def respond(area: Any, move: Any) -> tuple[Any, Any]:
        lu = linalg.splu((stretch.T @ sparse.diags(MODULUS * area / length) @ stretch).tocsc())
        moved = lu.solve(loads)
        used = measure @ moved
        active = np.flatnonzero(abs(used) > 1 - 2 * move.max() - 0.05)
        adjoint = stretch @ lu.solve(measure[active].T.toarray())
        force = MODULUS * area / length * (stretch @ moved)
        return abs(used[active]), -(adjoint * force[:, None] * np.sign(used[active])).T

    area, move, last = np.full(count, 0.05), np.full(count, 0.5), np.zeros(count)
    masses = [np.inf] * 3
    for _ in range(500):
        used, slopes = respond(area, move)
        mass = DENSITY * length * area
        masses.append(mass.sum())
        if np.ptp(masses[-4:]) < 2e-5 * masses[-1] and used.max(initial=0) < 1 + 1e-4:
            break
        slopes[abs(slopes) < 1e-6] = 0
        bounds = np.c_[np.maximum(-move, LEAST / area - 1), np.minimum(move, MOST / area - 1)]
        step = optimize.linprog(
            np.r_[mass / mass.sum(), 100], np.c_[slopes, -np.ones(len(used))], 1 - used,
            bounds=np.r_[bounds, [(0, np.inf)]]).x[:-1]
        move = np.minimum(np.where(step * last < 0, 0.5, 1.1) * move, 0.5)
        area, last = area * (1 + step), step
    return float(masses[-1])


if __name__ == "__main__":
    print(least_mass(int(sys.argv[1])))
