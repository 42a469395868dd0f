"""A design code for truss bars, to learn from. Its clauses are its own: do not design with it."""

from math import pi
from typing import Callable, Iterator, Sequence

import numpy as np

import prumo


class BarCode(prumo.Code):
    name = "bars"
    kinds = ["bar", "node"]
    options = {"gamma_m": 1.1}

    def combine(self, cases: Sequence[prumo.LoadCase],
                factor: Callable[[float], float]) -> Iterator[prumo.Combination]:
        for gamma_g in (1.35, 1.0):  # the dead load may relieve a bar
            yield prumo.Combination(f"{gamma_g} G + 1.5 Q", {
                case.name: factor(gamma_g if case.action == "dead" else 1.5) for case in cases})

    @prumo.check(clause="1.1", show="kN", kinds=["bar"])
    def yielding(self, member: prumo.Member) -> tuple[prumo.Array, prumo.Array]:
        strength = member["yield_strength"] / member.factor(self.options["gamma_m"])
        return np.abs(member.effect("axial")), member["area"] * strength

    @prumo.check(clause="1.2", show="kN", kinds=["bar"])
    def buckling(self, member: prumo.Member) -> tuple[prumo.Array, prumo.Array]:
        euler = pi**2 * member["elastic_modulus"] * member["inertia"] / member["length"]**2
        return np.maximum(-member.effect("axial"), 0), euler / member.factor(2.0)

    def unchecked(self, member: prumo.Member) -> dict[str, str]:
        return {"connections": "the code checks the bars alone"} if member.kind == "bar" else {}


TRUSS = {
    "design": {"d": {"min": "10 mm", "max": "100 mm"}},
    "random": {
        "P": {"distribution": "lognormal", "nominal": "100 kN", "mean": "85 kN", "cov": 0.2},
        "fy": {"distribution": "lognormal", "nominal": "250 MPa", "mean": "280 MPa", "cov": 0.07}},
    "model": {
        "use": "truss", "units": {"length": "m"}, "self_weight": False,
        "nodes": [[1, 0, 0], [2, 2, 2], [3, 4, 0]], "members": [[1, 1, 2], [2, 2, 3], [3, 1, 3]],
        "supports": [[1, "pin"], [3, "roller"]],
        "loads": [{"case": "live", "node": 2, "fy": "-P"}],
        "material": {"elastic_modulus": "200 GPa", "yield_strength": "fy"},
        "sections": {"rods": {"area": "pi * d^2 / 4", "inertia": "pi * d^4 / 64"}}},
    "code": {"use": "bars"},
    "optimize": {"use": "sqp", "minimize": "volume"},
    "limit_states": {"buckling": {"check": "buckling"}},
}

if __name__ == "__main__":
    print(prumo.run(TRUSS, plugins=[BarCode]))
