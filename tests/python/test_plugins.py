"""Design codes and models written in Python."""

import math
import tempfile
import tomllib
from typing import Any, Callable, Iterator, Sequence

import numpy as np
from numpy.typing import ArrayLike

import prumo
from bar_code import TRUSS, BarCode
from prumo import Array, Combination, LoadCase, Member
from studies import EXAMPLES, Case, lognormal_beta

Factor = Callable[[float], float]
Sides = tuple[ArrayLike, ArrayLike]


def check_of(result: prumo.Result, name: str) -> prumo.Check:
    return max((check for check in result.checks if check.name == name),
               key=lambda check: check.utilisation)


class Timber(prumo.Code):
    """Its resistance depends on the briefest load of each combination."""

    name = "timber"
    kinds = ["timber-beam"]
    properties = {"bending_strength": "Pa", "shear_strength": "Pa"}
    actions = ["long_term", "short_term"]
    k_mod = {"dead": 0.6, "long_term": 0.7, "short_term": 0.9}

    def combine(self, cases: Sequence[LoadCase], factor: Factor) -> Iterator[Combination]:
        for briefest in cases:
            yield Combination(briefest.name, {
                case.name: factor(1.35 if case.action == "dead" else 1.5) for case in cases
                if self.k_mod[case.action] <= self.k_mod[briefest.action]})

    @prumo.check(show="kN*m")
    def bending(self, member: Member) -> Sides:
        k_mod = np.array([max(self.k_mod[case] for case, factor in c.factors.items() if factor)
                          for c in member.combinations])[:, None, None]
        strength = member["bending_strength"] / member.factor(1.3)
        return np.abs(member.effect("moment")), k_mod * member["section_modulus"] * strength

    @prumo.check(show="mm", reads="characteristic")
    def deflection(self, member: Member) -> Sides:
        return np.abs(member.effect("deflection")), 0.02


class Codes(Case):
    def test_the_example_sizes_a_truss_for_eulers_load(self) -> None:
        force, length = 100e3 / math.sqrt(2), math.sqrt(8)
        inertia = 2 * 1.5 * force * length**2 / (math.pi**2 * 200e9)
        for threads in (None, 2):
            result = prumo.run(TRUSS, plugins=[BarCode], threads=threads)
            self.assertTrue(result.ok)
            self.near(result.design["d"].to("m"), (64 * inertia / math.pi)**0.25, 1e-7)
            # A sample has no partial factor, so the capacity is 3 times the nominal load.
            self.near(result.reliability["buckling"].beta, lognormal_beta(300, 0, 85, 0.2), 1e-3)
        self.assertEqual((result.unchecked[0].name, result.unchecked[0].members),
                         ("connections", ["1", "2", "3"]))

    def test_options_and_an_instance_in_the_study(self) -> None:
        settings = {"design.d": "70 mm", "code.use": BarCode(), "code.bars.gamma_m": 1.25}
        yielding = check_of(prumo.run(TRUSS, settings), "yielding")
        self.near(yielding.capacity, math.pi * 35**2 * 0.25 / 1.25)
        self.near(yielding.demand, 150 / math.sqrt(2))
        self.assertEqual((yielding.clause, BarCode.options), ("1.1", {"gamma_m": 1.1}))
        self.refuses("did you mean 'gamma_m'", TRUSS, plugins=[BarCode],
                     set={"code.bars.gamma_n": 1})

    def test_properties_actions_and_the_governing_combination(self) -> None:
        joist = EXAMPLES / "plugin/timber-beam.toml"
        result = prumo.run(joist, {"design.h": "200 mm", "optimize": {}}, plugins=[Timber])
        bending = check_of(result, "bending")
        self.assertEqual((bending.combination, bending.station), ("long_term", 1.5))
        self.near(bending.demand, (1.35 * 1.5 + 1.5 * 3) * 9 / 8)
        self.near(bending.capacity, 0.7 * 24e3 / 1.3 * 0.075 * 0.2**2 / 6)
        self.near(check_of(result, "deflection").demand,
                  5 * 5.5 * 3000**4 / (384 * 11e3 * 75 * 200**3 / 12), 1e-3)
        self.assertIn("unknown", [way.name for way in result.unchecked])

    def test_a_concrete_code_reads_bars_and_sizes_stirrups(self) -> None:
        class Concrete(prumo.Code):
            name = "lever"
            kinds = ["concrete-beam"]

            def combine(self, cases: Sequence[LoadCase], factor: Factor) -> Iterator[Combination]:
                yield Combination("all", {case.name: factor(1.4) for case in cases})

            def derive(self, member: Member, name: str) -> ArrayLike | None:
                return {"stirrup_area": 1e-4, "stirrup_spacing": 0.15}.get(name)

            @prumo.check(show="kN*m")
            def bending(self, member: Member) -> Sides:
                moment = sum(b.area * 0.9 * b.depth for b in member.bars if b.face == "bottom")
                return member.effect("moment"), moment * member["yield_strength"]

        study = tomllib.loads((EXAMPLES / "rc-beam/optimize.toml").read_text())
        design = {"b": "20 cm", "h": "43 cm", "nt": 2, "phi_t": "20 mm", "nc": 2, "phi_c": "5 mm"}
        result = prumo.run(study | {"design": design, "code": {"use": Concrete}})
        self.near(check_of(result, "bending").capacity, 2e-4 * math.pi * 0.9 * 0.385 * 500e3)
        self.assertEqual(result.outputs["stirrup_spacing"], 15)

    def test_a_faulty_check_never_passes(self) -> None:
        def with_rule(rule: Callable[[Member], Any], reads: str = "ultimate") -> list[Any]:
            mark = prumo.check(show="kN", reads=reads, name="buckling")
            return [type("Faulty", (BarCode,), {"buckling": mark(lambda _, member: rule(member))})]

        fixed = {"design.d": "70 mm", "limit_states": {}}
        for sides in ((math.nan, 1), ([[1], [math.nan]], 5), ([[1], [2]], [[5], [0]])):
            result = prumo.run(TRUSS, fixed, plugins=with_rule(lambda _: sides))
            self.assertEqual(result.status, "infeasible")
        wrong: list[tuple[str, Callable[[Member], Any]]] = [
            ("must be a pair", lambda m: m["area"]), ("needs 'cover'", lambda m: (m["cover"], 1)),
            ("no common property", lambda m: ("aera" in m, 1)),
            ("no effect", lambda m: (m.effect("axail"), 1)),
            ("mixes points", lambda m: (np.abs(m.effect("axial")).max(), 2e5))]
        for words, rule in wrong:
            self.refuses(words, TRUSS, plugins=with_rule(rule), set={"design.d": "70 mm"})
        self.refuses("makes none", TRUSS,
                     plugins=with_rule(lambda m: (m.effect("axial"), 1), "frequent"))
        self.assertRaises(ZeroDivisionError, prumo.run, TRUSS, plugins=with_rule(lambda _: 1 / 0))
        kept: list[Member] = []
        self.refuses("must be a pair", TRUSS, plugins=with_rule(kept.append))
        self.assertRaisesRegex(prumo.StudyError, "only during its call", kept[0].effect, "axial")

    def test_faulty_declarations(self) -> None:
        wrong: dict[str, dict[str, Any]] = {
            "needs a name": {"name": ""}, "needs kinds": {"kinds": []},
            "works in SI": {"properties": {"f": "MPa"}}, "no kind of member": {"kinds": ["node"]}}
        for words, keys in wrong.items():
            self.refuses(words, TRUSS, plugins=[type("Faulty", (BarCode,), keys)])
        self.refuses("two plugins", TRUSS, plugins=[BarCode(), BarCode()])
        self.refuses("expected a prumo.Code", TRUSS, plugins=[dict])


class Tie(prumo.Model):
    name = "tie"
    inputs = {"diameter": "mm", "load": "kN", "strength": "MPa"}
    outputs = {"area": "cm^2"}
    checks = {"yielding": "kN"}
    unchecked = {"connections": "the model has none"}

    def evaluate(self, diameter: Array, load: Array, strength: Array) -> dict[str, Any]:
        area = np.pi / 4 * diameter**2
        return {"area": area / 100, "yielding": (load, area * strength / 1000)}


TIE = {"design": {"d": {"min": "1 cm", "max": "5 cm"}}, "random": TRUSS["random"],
       "model": {"use": "tie", "diameter": "d", "load": "P", "strength": "fy"},
       "optimize": {"use": "sqp", "minimize": "area"},
       "limit_states": {"g": {"check": "yielding"}}}


class Hanger(prumo.Model):
    """A bar under its own weight and a load, at its two ends."""

    name = "tie"
    inputs = {"diameter": "m", "load": "N", "strength": "Pa"}
    outputs = {"area": "m^2"}
    load_cases = {"weight": "dead", "traffic": "live"}
    members = {"rod": prumo.MemberSpec("bar", ["area", "yield_strength", "elastic_modulus",
                                               "inertia", "length"])}

    def evaluate(self, diameter: Array, load: Array, strength: Array) -> dict[str, Any]:
        area = np.pi / 4 * diameter**2
        return {"area": area, "rod": {
            "area": area, "yield_strength": strength, "elastic_modulus": 200e9, "length": 3,
            "inertia": area * diameter**2 / 16,
            "axial": {"weight": [0 * area, 1e7 * area], "traffic": load}}}


class Models(Case):
    def test_sizes_and_rates_in_its_own_units(self) -> None:
        for threads in (None, 2):
            result = prumo.run(TIE, plugins=[Tie()], threads=threads)
            self.assertEqual((result.status, result.outputs["area"].unit), ("ok", "cm^2"))
            self.near(result.outputs["area"], 4)
            self.near(result.reliability["g"].beta, lognormal_beta(112, 0.07, 85, 0.2))
        self.assertEqual([way.name for way in result.unchecked], ["connections"])
        sized = prumo.run(TIE, {"limit_states.g.target_beta": 3.8}, plugins=[Tie])
        self.near(lognormal_beta(28 * sized.outputs["area"], 0.07, 85, 0.2), 3.8, 0.005)

    def test_strengths_and_cost(self) -> None:
        slow = type("Slow", (Tie,), {"strengths": ["strength"], "costly": True})
        law = {"distribution": "normal", "mean": "300 MPa", "std": "30 MPa"}
        result = prumo.run(TIE, {"random.fy": law}, plugins=[slow])
        self.near(result.characteristic_values["fy"], 300 - 1.644854 * 30, 1e-3)
        self.assertEqual(result.reliability["g"].second_opinion, "costly")

    def test_kriging_counts_the_calls_of_a_costly_model(self) -> None:
        points: list[float] = []

        class Slow(prumo.Model):
            name = "slow"
            inputs = {"x": ""}
            outputs = {"y": ""}
            costly = True

            def evaluate(self, x: Array) -> dict[str, Any]:
                points.extend(x)
                return {"y": x}

        study = {"random": {"u": {"distribution": "normal", "mean": 0, "std": 1}},
                 "model": {"use": "slow", "x": "u"}, "reliability": {"use": "kriging"},
                 "limit_states": {"g": {"g": "3 - abs(y)"}}}
        rating = prumo.run(study, plugins=[Slow]).reliability["g"]
        self.near(rating.pf / 2.6998e-3, 1, 0.03)
        self.assertEqual(len(points), rating.evaluations + 1)  # and the nominal values

    def test_its_members_go_to_a_code(self) -> None:
        result = prumo.run(TIE | {"code": {"use": "bars"}}, plugins=[Hanger, BarCode])
        area = 1.5 * 100e3 / (250e6 / 1.1 - 1.35e7)
        self.near(result.outputs["area"] / area, 1)
        self.assertEqual(check_of(result, "yielding").combination, "1.35 G + 1.5 Q")
        bundled = {"use": "allowable-stress", "allowable-stress": {"tension": "150 MPa"}}
        result = prumo.run(TIE | {"code": bundled, "limit_states": {}}, plugins=[Hanger])
        self.near(result.outputs["area"] * (150e6 - 1e7) / 100e3, 1)

    def test_its_beam_goes_to_a_steel_code(self) -> None:
        class Tube(prumo.Model):
            name = "tube"
            inputs = {"w": "N/m"}
            load_cases = {"floor": "dead"}
            given = {"length": 4, "diameter": 0.2, "wall": 0.01, "elastic_modulus": 210e9,
                     "yield_strength": 235e6}
            members = {"beam": prumo.MemberSpec("beam-column", list(given), flags=["plane"])}

            def evaluate(self, w: Array) -> dict[str, Any]:
                x = np.linspace(0, 4, 5)[:, None]
                return {"beam": {**self.given, "moment": {"floor": w * x * (4 - x) / 2},
                                 "shear": {"floor": w * (2 - x)}}}

        result = prumo.run({"model": {"use": Tube, "w": "10 kN/m"}, "code": {"use": "en1993"}})
        self.near(check_of(result, "bending").demand, 1.35 * 10 * 4**2 / 8)
        self.near(check_of(result, "bending").capacity, (0.2**3 - 0.18**3) / 6 * 235e3)

    def test_faults(self) -> None:
        wrong: list[tuple[str, Callable[..., Any]]] = [
            ("return a dict", lambda _, **x: 3), ("gave no 'yielding'", lambda _, **x: {"area": 1}),
            ("not declared", lambda _, **x: {"area": 1, "yielding": (1, 2), "mass": 1}),
            ("shape (3,)", lambda _, **x: {"area": [1, 2, 3], "yielding": (1, 2)}),
            ("mixes", lambda _, load, **x: {"area": 1, "yielding": (load.max(), 150)})]
        for words, evaluate in wrong:
            self.refuses(words, TIE, plugins=[type("Faulty", (Tie,), {"evaluate": evaluate})],
                         set={"design.d": "2 cm"})
        self.refuses("model.load: expected a force", TIE, plugins=[Tie], set={"model.load": "d"})
        self.refuses("'load' is missing", TIE, plugins=[Tie],
                     set={"model": {"use": "tie", "diameter": "d", "strength": "fy"}})

    def test_the_store_sees_a_changed_model(self) -> None:
        class Scaled(Tie):
            version = "1"

            def __init__(self, k: float) -> None:
                self.k = k

            def evaluate(self, diameter: Array, load: Array, strength: Array) -> dict[str, Any]:
                return super().evaluate(diameter, self.k * load, strength)

        study = TIE | {"matrix": {"seed": [1]}, "limit_states": {}}
        with tempfile.TemporaryDirectory() as out:
            for k, reused in ((1, 0), (2, 0), (1, 1)):
                result = prumo.run(study, plugins=[Scaled(k)], out=out)
                self.assertEqual(result.timing["reused_cases"], reused)
                self.near(result.cases[0].outputs["area"], 4 * k)
