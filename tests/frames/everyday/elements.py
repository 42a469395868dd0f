"""A textbook frame solver that shares nothing with Prumo's: every member is cut into short cubic
elements, and second order is by the geometric stiffness matrix. It works in kN and m, with z up."""
import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_matrix, diags
from scipy.sparse.linalg import splu

Array = NDArray[np.float64]
PARTS = 24
UNITS = {"mm": 1e-3, "cm": 1e-2, "cm^2": 1e-4, "cm^2/m": 1e-4, "MPa": 1e3, "GPa": 1e6,
         "kN/m": 1.0, "kN/m^3": 1.0}


def number(value: Any) -> float:
    if isinstance(value, str):
        size, unit = value.split()
        return float(size) * UNITS[unit]
    return float(value)


def listed(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


class Section:
    def __init__(self, keys: dict[str, Any], bar: bool) -> None:
        self.shape = keys["shape"]
        self.bar = bar or keys.get("axial_only", False)
        self.given = {k: number(v) for k, v in keys.items() if k not in ("shape", "axial_only")}
        self.E = self.given["elastic_modulus"]
        self.G = self.given.get("shear_modulus", self.E / 2.6)
        if self.shape == "tube":
            self.h, inner = self.given["diameter"], self.given["diameter"] - 2 * self.given["wall"]
            self.A = math.pi * (self.h**2 - inner**2) / 4
            self.Iy = self.Iz = math.pi * (self.h**4 - inner**4) / 64
            self.J = 2 * self.Iy
        else:
            b, self.h = self.given["width"], self.given["height"]
            self.A, self.Iy, self.Iz = b * self.h, b * self.h**3 / 12, self.h * b**3 / 12
            self.J = max(b, self.h) * min(b, self.h)**3 / 3 * (
                1 - 0.63 * min(b, self.h) / max(b, self.h))


@dataclass
class Solution:
    moved: Array  # by node, six each
    ends: Array   # by element, twelve forces on it in its own axes


class Frame:
    def __init__(self, model: dict[str, Any]) -> None:
        self.model = model
        self.plane = len(model["nodes"][0]) == 3
        self.axis = {"x": 0, "y": 2} if self.plane else {"x": 0, "y": 1, "z": 2}
        self.node = {row[0]: i for i, row in enumerate(model["nodes"])}
        points = [np.array([r[1], 0, r[2]] if self.plane else r[1:], float) for r in model["nodes"]]
        self.section: dict[str, Section] = {}
        self.elements: dict[str, range] = {}
        pairs: list[tuple[int, int]] = []
        for name, start, end, group in model["members"]:
            self.section[name] = Section(model["material"] | model["sections"][group],
                                         model["use"] == "truss")
            parts = 1 if self.section[name].bar else PARTS
            a, b = points[self.node[start]], points[self.node[end]]
            chain = [self.node[start], *range(len(points), len(points) + parts - 1), self.node[end]]
            points += [a + (b - a) * i / parts for i in range(1, parts)]
            self.elements[name] = range(len(pairs), len(pairs) + parts)
            pairs += list(zip(chain, chain[1:]))
        self.points, self.pairs = np.array(points), np.array(pairs)
        self.dofs = (6 * self.pairs[:, :, None] + np.arange(6)).reshape(-1, 12)
        chords = self.points[self.pairs[:, 1]] - self.points[self.pairs[:, 0]]
        self.length = np.linalg.norm(chords, axis=1)
        self.turn = np.array([self.axes(c) for c in chords / self.length[:, None]])
        self.bar = np.array([self.section[n].bar for n, own in self.elements.items() for _ in own])
        self.hold()

    @staticmethod
    def axes(along: Array) -> Array:
        top = np.array([-1.0, 0, 0] if abs(along[2]) > 0.999 else [0, 0, 1.0])
        top -= top @ along * along
        top /= np.linalg.norm(top)
        return np.asarray(np.kron(np.eye(4), np.array([along, np.cross(top, along), top])), float)

    def hold(self) -> None:
        held = np.zeros((len(self.points), 6), bool)
        self.springs = np.zeros(held.shape)
        held[:, 3:] = True
        held[self.pairs[~self.bar].ravel(), 3:] = False
        if self.plane:
            held[:, [1, 3, 5]] = True
        for row in self.model["supports"]:
            if isinstance(row, dict):
                self.springs[self.node[row["node"]], 2] = number(row["ky"])
            else:
                fixed = {"fixed": range(6), "pin": range(3), "roller": [2]}[row[1]]
                held[self.node[row[0]], list(fixed)] = True
        self.free = np.flatnonzero(~held.ravel())

    def matrices(self, factor: dict[str, tuple[float, float]]) -> tuple[Array, Array]:
        """Elastic and geometric, in the elements' axes. `factor` is on EA and EI, by shape."""
        elastic, geometric = np.zeros((2, len(self.pairs), 12, 12))
        pull = np.array([[1, -1], [-1, 1]])
        for name, own in self.elements.items():
            s, h = self.section[name], self.length[own[0]]
            axial, bending = factor.get(s.shape, (1, 1))
            k, g = np.zeros((2, 12, 12))
            k[np.ix_([0, 6], [0, 6])] = axial * s.E * s.A / h * pull
            for dofs, inertia, sign in (([1, 5, 7, 11], s.Iz, 1), ([2, 4, 8, 10], s.Iy, -1)):
                if s.bar:
                    g[np.ix_(dofs[::2], dofs[::2])] = pull / h
                    continue
                scale = np.outer([1, sign * h] * 2, [1, sign * h] * 2)
                k[np.ix_([3, 9], [3, 9])] = s.G * s.J / h * pull
                k[np.ix_(dofs, dofs)] = bending * s.E * inertia / h**3 * scale * np.array(
                    [[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]])
                g[np.ix_(dofs, dofs)] = scale / (30 * h) * np.array(
                    [[36, 3, -36, 3], [3, 4, -3, -1], [-36, -3, 36, -3], [3, -1, -3, 4]])
            elastic[list(own)], geometric[list(own)] = k, g
        return elastic, geometric

    def members(self, choice: Any) -> list[str]:
        return [row[0] for row in self.model["members"]
                if {"all", row[0], row[3]} & set(listed(choice))]

    def loads(self) -> dict[tuple[str, str], tuple[Array, Array]]:
        """By case and member ("" for nodes): forces by node, and intensities by element."""
        found: dict[tuple[str, str], tuple[Array, Array]] = {}

        def of(case: str, member: str) -> tuple[Array, Array]:
            empty = np.zeros((len(self.points), 3)), np.zeros((len(self.pairs), 3))
            return found.setdefault((case, member), empty)

        for name, own in self.elements.items():
            s = self.section[name]
            of("dead", name)[1][list(own), 2] -= s.A * s.given.get("unit_weight", 25)
        for row in self.model["loads"]:
            for key, axis in self.axis.items():
                for node in listed(row.get("node", [])):
                    of(row["case"], "")[0][self.node[node], axis] += row.get("f" + key, 0)
                for name in self.members(row.get("member", [])):
                    own, (forces, line) = self.elements[name], of(row["case"], name)
                    h = self.length[own[0]]
                    if "f" + key in row:
                        forces[self.pairs[own[round(row["at"] / h)], 0], axis] += row["f" + key]
                    ends = (listed(row.get("w" + key, 0)) * 2)[:2]
                    line[list(own), axis] += np.interp(
                        h * (np.arange(PARTS) + 0.5),
                        [row.get("from", 0), row.get("to", h * PARTS)], ends, left=0, right=0)
        return found

    def solve(self, matrices: tuple[Array, Array], forces: Array, line: Array,
              second_order: bool) -> Solution:
        own = np.einsum("eij,ej->ei", self.turn[:, :3, :3], line) * self.length[:, None]
        shares = np.zeros((len(own), 12))
        shares[:, :3] = shares[:, 6:9] = own / 2
        couples = np.c_[-own[:, 2], own[:, 1]] * (self.length * ~self.bar)[:, None] / 12
        shares[:, 4:6], shares[:, 10:12] = couples, -couples
        vector = np.c_[forces, np.zeros_like(forces)].ravel()
        np.add.at(vector, self.dofs, np.einsum("eji,ej->ei", self.turn, shares))
        axial = np.zeros(len(own))
        for _ in range(3 if second_order else 1):
            local = matrices[0] + axial[:, None, None] * matrices[1]
            entries = self.turn.transpose(0, 2, 1) @ local @ self.turn
            rows, columns = np.repeat(self.dofs, 12, 1).ravel(), np.tile(self.dofs, 12).ravel()
            whole = coo_matrix((entries.ravel(), (rows, columns))) + diags(self.springs.ravel())
            moved = np.zeros(len(vector))
            moved[self.free] = splu(whole.tocsc()[self.free][:, self.free]).solve(vector[self.free])
            ends = np.einsum("eij,ej->ei", local @ self.turn, moved[self.dofs]) - shares
            axial = (ends[:, 6] - ends[:, 0]) / 2
        return Solution(moved.reshape(-1, 6), ends)
