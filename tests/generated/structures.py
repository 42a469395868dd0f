"""The built-in models and codes, on structures that statics solves by hand."""

import math
from typing import Any

import numpy as np

from .laws import (COARSE, COARSE_WEIGHTS, Law, beta_of, expectation, margin_beta, margin_ratio,
                   phi, ratio_for, solve)
from .study import Scale, Study, hard, plain


def bar(s: Study, force: str, **keys: Any) -> None:
    """One bar 4 m long, pulled along its axis."""
    s.put("model", use="truss", units={"length": "m"}, nodes=[[1, 0, 0], [2, 4, 0]],
          members=[[1, 1, 2, "bar"]], supports=[[1, "pin"], [2, "roller"]], self_weight=False,
          loads=[{"case": "live", "node": 2, "fx": force}], **keys)


def nominal(s: Study, name: str, value: str) -> None:
    """Sets the value that the code's own checks use."""
    s.tables["random"][name]["nominal"] = value


@plain
def steel_tie(s: Study) -> None:
    """The yield of a tie under each steel code: A fy against the force."""
    beta, area, fy = s.beta(), s.decades(5, 100), s.between(250, 400)
    strength, load = Law("lognormal", s.between(0.05, 0.1)), s.load()
    force = area * fy / 10 / margin_ratio(strength, load, beta)
    s.variable("fy", strength, f"{fy} MPa")
    s.variable("P", load, f"{force:.12g} kN")
    nominal(s, "P", f"{area * fy / 40:.3g} kN")
    bar(s, "P", material={"elastic_modulus": "200 GPa", "yield_strength": "fy"},
        sections={"bar": {"area": f"{area} cm^2", "inertia": f"{10 * area:.4g} cm^4"}})
    s.put("code", use=s.pick("nbr8800", "en1993", "aisc360"))
    s.rate(beta, check="yield")


@plain
def frame_beam(s: Study) -> None:
    """The stress or the deflection of a beam under a uniform load, with three kinds of support."""
    beta, span, width, height = s.beta(), s.between(3, 9), s.between(0.1, 0.3), s.between(0.3, 0.6)
    resistance, load = Law("lognormal", s.between(0.05, 0.2)), Law("gumbel", s.between(0.1, 0.3))
    supports, moment, sag = s.pick(([[1, "pin"], [2, "roller"]], 1 / 8, 5 / 384),
                                   ([[1, "fixed"], [2, "fixed"]], 1 / 12, 1 / 384),
                                   ([[1, "fixed"], [2, "pin"]], 1 / 8, 1 / 184.63))
    stress = 30e3 * width * height**2 / 6 / (moment * span**2)  # the loads at the limits, in kN/m
    deflection = 12e6 * width * height**3 / 12 / (250 * sag * span**3)
    by_stress = s.chance(0.5)
    s.variable("X", resistance, "30 MPa" if by_stress else "12 GPa")
    mean = (stress if by_stress else deflection) / margin_ratio(resistance, load, beta)
    s.variable("w", load, f"{mean:.12g} kN/m")
    nominal(s, "w", f"{min(stress, deflection) / 3:.3g} kN/m")
    s.put("model", use="frame", units={"length": "m"}, nodes=[[1, 0, 0], [2, span, 0]],
          members=[[1, 1, 2, "beam"]], supports=supports, self_weight=False,
          loads=[{"case": "live", "member": 1, "wy": "-w"}],
          material={"elastic_modulus": "12 GPa" if by_stress else "X",
                    "yield_strength": "X" if by_stress else "30 MPa"},
          sections={"beam": {"shape": "rectangle", "width": f"{width} m", "height": f"{height} m"}})
    s.put("code", use="allowable-stress")
    s.rate(beta, check="stress" if by_stress else "deflection")


@plain
def concrete_beam(s: Study) -> None:
    """A lightly reinforced beam in bending: As fy (d - a / 2), with a block at 0.85 fc."""
    beta, span, width, height = s.beta(), s.between(4, 6), s.pick(0.25, 0.3), s.pick(0.5, 0.55, 0.6)
    count, diameter = s.pick((3, 0.016), (2, 0.02), (3, 0.02))
    concrete, steel = Law("lognormal", s.between(0.08, 0.15)), Law("normal", s.between(0.03, 0.07))
    load = Law("gumbel", s.between(0.15, 0.35))
    pull = count * math.pi * diameter**2 / 4 * 550e3 * steel.values[COARSE, None]  # kN
    block = pull / (0.85 * 38e3 * concrete.values[None, COARSE] * width)
    carried = 8 * pull * (height - 0.045 - diameter / 2 - block / 2) / span**2 - 25 * width * height
    live = 50 / ratio_for(
        lambda r: beta_of(COARSE_WEIGHTS @ load.above(carried * r / 50) @ COARSE_WEIGHTS), beta)
    for name, law, mean, value in (("fc", concrete, "38 MPa", "30 MPa"),
                                   ("fy", steel, "550 MPa", "500 MPa"),
                                   ("q", load, f"{live:.12g} kN/m", "3 kN/m")):
        s.variable(name, law, mean)
        nominal(s, name, value)
    s.put("model", use="rc-beam", span=f"{span} m", width=f"{width} m", height=f"{height} m",
          live_load="q", bottom={"count": count, "diameter": f"{diameter} m"}, top={"count": 0},
          concrete_strength="fc", steel_strength="fy", cover="40 mm")
    s.put("code", use=s.pick("nbr6118", "aci318"))
    s.rate(beta, check="bending")


@hard
def truss_in_series(s: Study) -> None:
    """That any of the three bars of a triangle yields. Each has a strength of its own."""
    beta, rise, strength = s.beta(), s.between(0.5, 3), Law("lognormal", s.between(0.06, 0.15))
    load = Law("gumbel", s.decades(0.03, 0.3))
    sizes = [s.between(0.95, 1.1) for _ in range(3)]
    forces = [math.hypot(2, rise) / (2 * rise)] * 2 + [1 / rise]  # under a unit load
    ratio = ratio_for(lambda r: beta_of(expectation(-np.expm1(sum(
        np.log1p(-np.minimum(strength.below(load.values / (r * size)), 1 - 1e-16))
        for size in sizes)))), beta)
    s.variable("P", load, "100 kN")
    nominal(s, "P", "40 kN")
    s.put("model", use="truss", units={"length": "m"}, nodes=[[1, 0, 0], [2, 2, rise], [3, 4, 0]],
          members=[[1, 1, 2, "s0"], [2, 2, 3, "s1"], [3, 1, 3, "s2"]],
          supports=[[1, "pin"], [3, "roller"]], self_weight=False,
          loads=[{"case": "live", "node": 2, "fy": "-P"}], material={"elastic_modulus": "200 GPa"},
          sections={f"s{i}": {"area": f"{4 * ratio * sizes[i] * forces[i]:.12g} cm^2",
                              "yield_strength": s.variable(f"f{i}", strength, "250 MPa")}
                    for i in range(3)})
    s.put("code", use="allowable-stress", **{"allowable-stress": {"buckling": False}})
    s.put("limit_states.stress", check="stress")
    s.rate(beta, series=["stress"])


@plain
def size_truss(s: Study) -> None:
    """The lightest triangle whose bars meet both a target and the code's allowable stress."""
    rise, force, target = s.between(0.5, 3), s.decades(20, 2000), s.target()
    strength, load = Law("lognormal", s.between(0.05, 0.12)), s.load()
    ratio = max(1.67, margin_ratio(strength, load, target))
    strut = math.hypot(2, rise)
    yielding = {"strut": force * strut / (2 * rise) / 25, "tie": force / rise / 25}  # cm^2
    for name, area in yielding.items():
        s.free(name, ratio * area, Scale(1, "cm^2"))
    s.variable("fy", strength, "250 MPa")
    nominal(s, "fy", "250 MPa")
    s.variable("P", load, f"{force} kN")
    s.put("model", use="truss", units={"length": "m"}, nodes=[[1, 0, 0], [2, 2, rise], [3, 4, 0]],
          members=[[1, 1, 2, "strut"], [2, 2, 3, "strut"], [3, 1, 3, "tie"]],
          supports=[[1, "pin"], [3, "roller"]], self_weight=False,
          loads=[{"case": "live", "node": 2, "fy": "-P"}],
          material={"elastic_modulus": "200 GPa", "yield_strength": "fy"},
          sections={name: {"area": name} for name in yielding})
    s.put("code", use="allowable-stress", **{"allowable-stress": {"buckling": False}})
    s.require("g", target,
              lambda d: margin_beta(strength, load, min(d[k] / yielding[k] for k in yielding)),
              check="stress")
    s.holds = lambda d: all(d[k] >= 1.6699 * yielding[k] for k in yielding)
    s.minimize("volume / (100 cm^3)", ratio * (2 * strut * yielding["strut"] + 4 * yielding["tie"]))


@hard
def size_for_drift(s: Study) -> None:
    """A bar's drift in either sense, under a force that a jack partly balances."""
    target, spread, jack = s.target(), s.between(10, 30), s.between(85, 100)

    def beta(area: float) -> float:
        # 2 mm in 4 m at 200 GPa takes 10 kN for each cm^2.
        return beta_of(sum(phi((side * (100 - jack) - 10 * area) / spread) for side in (1, -1)))

    area = solve(beta, target, 0.1, 100)
    s.free("A", area, Scale(1, "cm^2"))
    s.normal("F", "100 kN", f"{spread} kN")
    bar(s, f"F - {jack} kN", displacement_limits=[{"node": 2, "direction": "x", "limit": "2 mm"}],
        material={"elastic_modulus": "200 GPa"}, sections={"bar": {"area": "A"}})
    s.put("code", use="allowable-stress",
          **{"allowable-stress": {"tension": "250 MPa", "buckling": False}})
    s.require("g", target, lambda d: beta(d["A"]), check="drift")
    s.minimize("A / (1 cm^2)", area)
