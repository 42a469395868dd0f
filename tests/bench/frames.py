"""The finite elements, checked against SciPy, on frames of growing size."""

from typing import Callable, Iterator

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csc_matrix
from scipy.sparse.linalg import splu

from harness import EXAMPLES, Row, Run, agree, duration, in_turn, prumo

Array = NDArray[np.float64]
Grid = tuple[int, int, int]  # bays in x, bays in y, storeys

FIVE_STOREYS: Grid = (3, 2, 5)

# The depths are random, so that every sample assembles and factorizes afresh.
STUDY = """
[random]
beam = {{ distribution = "normal", mean = "50 cm", cov = 0.02 }}
column = {{ distribution = "normal", mean = "35 cm", cov = 0.02 }}

[model]
use = "frame"
loads = [{{ case = "dead", member = "beams", wz = "-22.5 kN/m" }}]
material = {{ elastic_modulus = "27 GPa", poisson_ratio = 0.2, unit_weight = "33.75 kN/m^3" }}
sections.b = {{ shape = "rectangle", width = "20 cm", height = "beam", stiffness_factor = 0.4 }}
sections.c = {{ shape = "rectangle", width = "20 cm", height = "column", stiffness_factor = 0.8 }}

[model.grid]
x = {{ count = {0}, size = "5 m" }}
y = {{ count = {1}, size = "5 m" }}
storeys = {{ count = {2}, size = "3.5 m" }}
beams = "b"
columns = "c"

[limit_states.sag]
g = "10 m - max_displacement"

[reliability]
use = "mc"
verify = false
mc = {{ samples = {samples}, target_cov = 0 }}
"""


def sample(grid: Grid, samples: int) -> tuple[float, Run]:
    """The seconds of one analysis, and the run."""
    run = prumo(STUDY.format(*grid, samples=samples))
    return run.result["timing"]["reliability"] / samples, run


def unit_stiffnesses(length: float) -> Array:
    """A member's matrix for a unit EA, GJ, EI about local z and EI about local y."""
    k = np.zeros((4, 12, 12))
    for part, i in ((0, 0), (1, 3)):
        k[part][np.ix_([i, i + 6], [i, i + 6])] = np.array([[1, -1], [-1, 1]]) / length
    for part, dofs, s in ((2, [1, 5, 7, 11], length), (3, [2, 4, 8, 10], -length)):
        k[part][np.ix_(dofs, dofs)] = np.array(
            [[12, 6 * s, -12, 6 * s], [6 * s, 4 * s * s, -6 * s, 2 * s * s],
             [-12, -6 * s, 12, -6 * s], [6 * s, 2 * s * s, -6 * s, 4 * s * s]]) / length**3
    return k


def scipy_analysis(grid: Grid) -> Callable[[float, float], Array]:
    """An analysis for given depths. All that depends on the geometry alone is done here, once."""
    index = np.arange((grid[0] + 1) * (grid[1] + 1) * (grid[2] + 1))
    index = index.reshape(grid[2] + 1, grid[1] + 1, grid[0] + 1)
    families = [  # start nodes, end nodes, length, and local axes with z across the depth
        (index[1:, :, :-1], index[1:, :, 1:], 5.0, np.eye(3)),
        (index[1:, :-1], index[1:, 1:], 5.0, np.array([[0, 1, 0], [-1, 0, 0], [0, 0, 1]])),
        (index[:-1], index[1:], 3.5, np.array([[0, 0, 1], [0, 1, 0], [-1, 0, 0]]))]
    ends = np.concatenate([np.stack([a.ravel(), b.ravel()], 1) for a, b, _, _ in families])
    family = np.repeat(np.arange(3), [a.size for a, _, _, _ in families])
    units = np.zeros((3, 4, 144))
    unit_loads = np.zeros((3, 12))
    for f, (_, _, length, axes) in enumerate(families):
        turn = np.kron(np.eye(4), axes)
        units[f] = (turn.T @ unit_stiffnesses(length) @ turn).reshape(4, 144)
        force = np.array([0, 0, -length / 2])
        couple = np.cross(axes[0], force) * length / 6
        unit_loads[f] = np.concatenate([force, couple, force, -couple])

    dofs = (6 * (ends[:, :, None] - index[0].size) + np.arange(6)).reshape(-1, 12)
    size = int(dofs.max()) + 1
    rows, columns = np.repeat(dofs, 12, 1), np.tile(dofs, 12)
    kept = (rows >= 0) & (columns >= 0) & (np.abs(units).sum(1) > 0)[family]
    rows, columns, free = rows[kept], columns[kept], dofs >= 0

    def analyse(beam: float, column: float) -> Array:
        depth, width, factor = np.array([beam, beam, column]), 0.2, np.array([0.4, 0.4, 0.8])
        area, ratio = width * depth, width / depth
        torsion = depth * width**3 * (1 / 3 - 0.21 * ratio * (1 - ratio**4 / 12))
        rigidities = 27e9 * np.stack(
            [area, torsion / 2.4, factor * area * width**2 / 12, factor * area * depth**2 / 12], 1)
        entries = np.einsum("fp,fpk->fk", rigidities, units)[family][kept]
        weights = 33.75e3 * area + np.array([22.5e3, 22.5e3, 0])
        loads = np.bincount(dofs[free], (weights[:, None] * unit_loads)[family][free], size)
        factors = splu(csc_matrix((entries, (rows, columns)), (size, size)),
                       permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0,
                       options={"SymmetricMode": True})
        return np.asarray(factors.solve(loads)).reshape(-1, 6)

    return analyse


def rows() -> Iterator[Row]:
    analyse = scipy_analysis(FIVE_STOREYS)
    outputs = sample(FIVE_STOREYS, 100)[1].result["outputs"]
    expected = 1000 * analyse(0.5, 0.35)[:, :3]
    found = np.array([[outputs[f"u{axis}.{x}{y}_{z}"]["value"] for axis in "xyz"]
                      for z in range(1, 6) for y in range(1, 4) for x in "ABCD"])
    agree("the displacements' difference in mm", np.abs(found - expected).max(), 0, 1e-8)
    [ours] = in_turn(lambda: sample(FIVE_STOREYS, 3000)[0])
    yield Row("A linear analysis of five storeys, 145 members", duration(ours))
    for name, grid, samples in (("long", (35, 2, 5), 300), ("long", (362, 2, 5), 50),
                                ("compact", (7, 5, 11), 50), ("compact", (16, 12, 23), 3)):
        x, y, storeys = grid
        members = ((x + 1) * (y + 1) + x * (y + 1) + y * (x + 1)) * storeys
        seconds, run = sample(grid, samples)
        yield Row(f"A {name} frame of {members:,} members: those 145",
                  f"{duration(seconds)}, {run.megabytes:.0f} MB", duration(ours),
                  f"{seconds / ours:,.0f}× as long")
    run = prumo(EXAMPLES / "frame/building.toml", threads=2)
    yield Row("Optimizing five storeys with patterns and sway, on two threads", duration(run.wall))
