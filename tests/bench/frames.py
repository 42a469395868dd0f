"""The finite elements against LAPACK and CHOLMOD, and sampling by superposition."""

import ctypes
import time
from typing import Callable, Iterator

import cvxopt
import numpy as np
import scipy
from cvxopt import cholmod
from numpy.typing import NDArray
from scipy.linalg.lapack import dpbsv

from harness import EXAMPLES, Row, Run, agree, duration, in_turn, multiple, prumo, speedup

Array = NDArray[np.float64]
Grid = tuple[int, int, int]  # bays in x, bays in y, storeys

FIVE_STOREYS: Grid = (3, 2, 5)
COMPACT: Grid = (16, 12, 23)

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

SAMPLING = """
[random]
q = {{ distribution = "gumbel", mean = "15 kN/m", cov = 0.25 }}
w = {{ distribution = "gumbel", mean = "10 kN", cov = 0.3 }}
fy = {{ distribution = "lognormal", mean = "60 MPa", cov = 0.07 }}
one = {{ distribution = "normal", mean = 1, cov = 1e-12 }}

[model]
use = "frame"
loads = [{{ case = "live", member = "beams", wz = "-q" }},
         {{ case = "wind", node = "x_min", fx = "w" }}]
material = {{ elastic_modulus = "{modulus}", density = "7850 kg/m^3", yield_strength = "fy" }}
sections.post = {{ shape = "tube", diameter = "300 mm", wall = "{wall}" }}
sections.girder = {{ shape = "tube", diameter = "300 mm", wall = "20 mm" }}

[model.grid]
x = {{ count = 3, size = "5 m" }}
y = {{ count = 2, size = "5 m" }}
storeys = {{ count = 5, size = "3.5 m" }}
columns = "post"
beams = "girder"

[code]
use = "allowable-stress"

[limit_states]
stress = {{ check = "stress" }}
any = {{ series = ["stress"], use = "mc" }}

[reliability]
verify = false
mc = {{ samples = {samples}, target_cov = 0 }}
"""


def rating_seconds(run: Run) -> float:
    """Of processor time, without the start-up."""
    return float(run.result["timing"]["reliability"]) * min(run.cpu / run.wall, 1)


def processor_seconds(work: Callable[[], object], repeats: int = 1) -> float:
    start = time.process_time()
    for _ in range(repeats):
        work()
    return (time.process_time() - start) / repeats


def sample(grid: Grid, samples: int) -> tuple[float, Run]:
    """The seconds of one analysis, and the run."""
    run = prumo(STUDY.format(*grid, samples=samples))
    return rating_seconds(run) / samples, run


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


class Frame:
    """All that depends on the geometry alone is done here, once."""

    def __init__(self, grid: Grid) -> None:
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
        self.size = int(dofs.max()) + 1
        rows, columns = np.repeat(dofs, 12, 1), np.tile(dofs, 12)
        kept = (columns >= 0) & (rows >= columns) & (np.abs(units).sum(1) > 0)[family]
        self.rows, self.columns = rows[kept], columns[kept]
        self.band = int((self.rows - self.columns).max()) + 1
        self.places = self.columns * self.band + self.rows - self.columns
        self.units = units
        self.entry_of = (144 * family[:, None] + np.arange(144))[kept]
        self.unit_loads = np.stack(
            [np.bincount(dofs[dofs >= 0], np.outer(family == f, unit_loads[f])[dofs >= 0],
                         self.size) for f in range(3)])

    def assemble(self, beam: float, column: float) -> tuple[Array, Array]:
        """The members' entries in the lower triangle, and the loads."""
        def rigidities(depth: float, factor: float) -> list[float]:
            area, ratio = 0.2 * depth, 0.2 / depth
            torsion = depth * 0.2**3 * (1 / 3 - 0.21 * ratio * (1 - ratio**4 / 12))
            return [area, torsion / 2.4, factor * area * 0.2**2 / 12, factor * area * depth**2 / 12]

        by_family = 27e9 * np.array([rigidities(beam, 0.4)] * 2 + [rigidities(column, 0.8)])
        weights = [6750 * beam + 22.5e3] * 2 + [6750 * column]
        return (by_family[:, None] @ self.units).take(self.entry_of), weights @ self.unit_loads

    def solve_banded(self) -> Array:
        entries, loads = self.assemble(0.5, 0.35)
        band = np.bincount(self.places, entries, self.size * self.band).reshape(self.size, -1)
        return np.asarray(dpbsv(band.T, loads, lower=1, overwrite_ab=1, overwrite_b=1)[1])


def compare(run: Run, grid: Grid, displacements: Array) -> None:
    outputs = run.result["outputs"]
    found = [[outputs[f"u{axis}.{chr(ord('A') + x)}{y + 1}_{z + 1}"]["value"] for axis in "xyz"]
             for z in range(grid[2]) for y in range(grid[1] + 1) for x in range(grid[0] + 1)]
    expected = 1000 * displacements.reshape(-1, 6)[:, :3]
    agree("the displacements' difference in mm", np.abs(found - expected).max(), 0, 1e-7)


def blas() -> str:
    """The one that NumPy, SciPy and CHOLMOD all run on."""
    configuration = ctypes.CDLL("libblas.so.3").openblas_get_config
    configuration.restype = ctypes.c_char_p
    return " ".join(configuration().decode().split()[:2])


def small_row() -> tuple[Row, float]:
    frame = Frame(FIVE_STOREYS)
    compare(sample(FIVE_STOREYS, 100)[1], FIVE_STOREYS, frame.solve_banded())
    ours, theirs = in_turn(lambda: sample(FIVE_STOREYS, 10000)[0],
                           lambda: processor_seconds(frame.solve_banded, 2000))
    rival = f"NumPy {np.__version__}, SciPy {scipy.__version__}'s banded LAPACK, {blas()}"
    return speedup(f"A linear analysis of five storeys, 145 members: {rival}", ours, theirs), ours


def compact_row() -> Row:
    frame = Frame(COMPACT)
    entries, loads = frame.assemble(0.5, 0.35)
    matrix = cvxopt.spmatrix(entries, frame.rows, frame.columns)
    factor = cholmod.symbolic(matrix)
    cholmod.numeric(matrix, factor)
    displacements = cvxopt.matrix(loads)
    cholmod.solve(factor, displacements)
    runs: list[Run] = []

    def analyse() -> float:
        seconds, run = sample(COMPACT, 16)
        runs[:] = [run]
        return seconds

    ours, theirs = in_turn(
        analyse, lambda: processor_seconds(lambda: cholmod.numeric(matrix, factor), 3), rounds=3)
    compare(runs[0], COMPACT, np.array(displacements))
    version = (ctypes.c_int * 3)()
    ctypes.CDLL(cholmod.__file__).cholmod_version(version)
    rival = f"CHOLMOD {'.'.join(map(str, version))}'s numeric factorization alone, {blas()}"
    return multiple(f"A linear analysis of a compact frame, 14,559 members: {rival}", ours, theirs)


def sampling_rows() -> Iterator[Row]:
    """A scatter of 1e-12 in a stiffness changes no sample's fate, but rules superposition out."""
    samples = 20000
    probabilities = set()

    def rate(modulus: str = "200 GPa", wall: str = "25 mm") -> float:
        run, idle = (prumo(SAMPLING.format(modulus=modulus, wall=wall, samples=count))
                     for count in (samples + 1, 1))
        probabilities.add(run.result["reliability"]["any"]["pf"])
        return (run.cpu - idle.cpu) / samples

    ours, afresh, solved = in_turn(rate, lambda: rate(wall="one * 25 mm"),
                                   lambda: rate(modulus="one * 200 GPa"), rounds=3)
    agree("the range of Pf", max(probabilities) - min(probabilities), 0, 0)
    yield speedup("A sample of five storeys by superposition: analysed afresh", ours, afresh)
    yield speedup("The same: solved on one factorization", ours, solved)


def rows() -> Iterator[Row]:
    row, small = small_row()
    yield row
    for name, grid, samples in (("long", (35, 2, 5), 1000), ("long", (362, 2, 5), 200),
                                ("compact", (7, 5, 11), 200)):
        x, y, storeys = grid
        members = ((x + 1) * (y + 1) + x * (y + 1) + y * (x + 1)) * storeys
        seconds, run = sample(grid, samples)
        yield Row(f"A {name} frame of {members:,} members: those 145",
                  f"{duration(seconds)}, {run.megabytes:.0f} MB", duration(small),
                  f"{seconds / small:,.0f}× as long")
    yield compact_row()
    yield from sampling_rows()
    run = prumo(EXAMPLES / "frame/building.toml", threads=2)
    yield Row("Optimizing five storeys with patterns and sway, on two threads", duration(run.wall))
